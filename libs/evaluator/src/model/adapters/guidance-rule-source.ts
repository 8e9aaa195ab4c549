import { Injectable } from '@nestjs/common';
import { RuleSource, type PublishedRules } from '#guidance';
import type { Program } from '#language';
import { typeCheckId } from '../../decisions/domain/type-checks.js';
import { undeclaredCheckId } from '../../decisions/domain/undeclared.js';
import { ModelSource } from '../application/ports.js';

/** Shows guidance the rules that this replica decides by. */
@Injectable()
export class GuidanceRuleSource extends RuleSource {
  private readonly findingNames = new WeakMap<readonly Program[], ReadonlySet<string>>();

  constructor(private readonly models: ModelSource) {
    super();
  }

  async read(pinned?: number): Promise<PublishedRules> {
    const { semanticVersion, programs } = (await this.models.read(pinned)).book;
    return { semanticVersion, programs, hasRule: (id) => this.findingNamesOf(programs).has(id) };
  }

  private findingNamesOf(programs: readonly Program[]): ReadonlySet<string> {
    const names = this.findingNames.get(programs) ?? new Set(programs.flatMap(findingNamesIn));
    this.findingNames.set(programs, names);
    return names;
  }
}

function findingNamesIn(program: Program): string[] {
  const ids = program.rules.map(({ id }) => id);
  if (program.kind !== 'entity') return ids;
  return [...ids, undeclaredCheckId(program), ...program.fields.map((field) => typeCheckId(program, field))];
}
