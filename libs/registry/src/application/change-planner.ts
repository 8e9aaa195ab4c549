import { Injectable } from '@nestjs/common';
import type { TestChange } from '#contracts';
import { byPosition, isTestFile, planChange } from '#language';
import type { AcceptedPlan, Model, NamedInFiles, RefusedPlan, SourceFile } from '#language';
import { refuseConsoleEdits } from '../domain/console-edits.js';
import { faultsIn, testChangesBetween, textOf, type Tests } from '../domain/test-files.js';
import type { Snapshot } from '../domain/version.js';
import { ModelHistory } from './ports.js';
import { SourcePlanner } from './source-planner.js';

/** What an author asks for. */
export interface Edit {
  /** Of concepts and of tests. */
  readonly files?: readonly SourceFile[];
  /** Files of concepts leave no other concept, and files of tests no other test. */
  readonly prune?: boolean;
  /** Names of concepts, and paths of tests. */
  readonly remove?: readonly string[];
  /** In place of the three above: a past version. */
  readonly restore?: number | undefined;
  /** If false, it is refused where it would undo an edit that was made in the console. */
  readonly overwrite?: boolean;
  readonly analyse?: boolean | undefined;
}

/** An edit without files of concepts names none. */
export interface PlannedEdit extends AcceptedPlan, Partial<NamedInFiles> {
  readonly tests: readonly TestChange[];
}

/** Works out what an edit would do. A publish, a proposal, a preview and a replay all read it in this one way. */
@Injectable()
export class ChangePlanner {
  constructor(
    private readonly history: ModelHistory,
    private readonly planner: SourcePlanner,
  ) {}

  async plan({ version, model }: Snapshot, edit: Edit): Promise<PlannedEdit | RefusedPlan> {
    const tests = await this.history.testsAt(version.semanticVersion);
    const plan = await (edit.restore === undefined
      ? this.editing(model, tests, edit)
      : this.restoring(model, tests, edit.restore));
    if (plan.ok && edit.overwrite === false) {
      const concepts = [...plan.upserted, ...plan.removed].map(({ name }) => name);
      refuseConsoleEdits(await this.history.lastChanges([...concepts, ...plan.tests.map(({ path }) => path)]));
    }
    return plan;
  }

  private async restoring(model: Model, tests: Tests, past: number): Promise<PlannedEdit | RefusedPlan> {
    await this.history.get(past);
    const plan = await this.planner.planRestore(model, await this.history.conceptsAt(past));
    return plan.ok ? { ...plan, tests: testChangesBetween(tests, await this.history.testsAt(past)) } : plan;
  }

  private async editing(model: Model, stored: Tests, edit: Edit): Promise<PlannedEdit | RefusedPlan> {
    const { files = [], remove = [], prune, analyse } = edit;
    const testFiles = files.filter(isTestFile);
    const modelFiles = files.filter((file) => !testFiles.includes(file));
    const options = { prune, analyse, remove: remove.filter((one) => !stored.has(one)) };
    const plan =
      modelFiles.length > 0
        ? await this.planner.planFiles(model, modelFiles, options)
        : planChange(model, { drafts: [], remove: options.remove });
    const faults = faultsIn(testFiles);
    if (faults.length > 0) {
      return { ok: false, conflict: false, diagnostics: [...plan.diagnostics, ...faults].sort(byPosition) };
    }
    const kept = prune && testFiles.length > 0 ? [] : [...stored].filter(([path]) => !remove.includes(path));
    const written = testFiles.map(textOf).map(({ path, content }) => [path, content] as const);
    return plan.ok ? { ...plan, tests: testChangesBetween(stored, new Map([...kept, ...written])) } : plan;
  }
}
