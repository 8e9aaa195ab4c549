import { Injectable, type OnModuleInit } from '@nestjs/common';
import { events, type NoteLink } from '#contracts';
import { EventSubscriptions } from '#skeleton/events';
import { endsWithin, Logger, Routine } from '#skeleton/runtime';
import { passageOfNote, passagesOfRules, textOfPassage, type Note, type Passage } from '../domain/passage.js';
import { linksOf, type Ranking } from '../domain/ranking.js';
import { CANDIDATES_PER_RULE, EmbeddingIndex } from './embedding-index.js';
import { NoteStore, RuleSource, TextIndex } from './ports.js';

/** How long a request waits for the links and the index to schedule a change. They still do, after it. */
const WAIT_MS = 3000;
const RULES_PER_QUERY = 500;

/** Works out each rule's notes whenever the notes or the model change, so that a decision only reads a map. */
@Injectable()
export class RuleNotesCache extends Routine implements OnModuleInit {
  private links: ReadonlyMap<string, readonly NoteLink[]> = new Map();
  /** What the links were worked out from. */
  private basis = { revision: 0, semanticVersion: 0 };
  private notes: readonly Note[] = [];
  private byWords: ReadonlyMap<string, Ranking> = new Map();
  private readonly rankingsByText = new Map<string, Ranking>();
  /** Until there is a note, a search or an endpoint, nothing is indexed. */
  private isInUse: boolean;

  constructor(
    private readonly store: NoteStore,
    private readonly index: TextIndex,
    private readonly embeddings: EmbeddingIndex,
    private readonly rules: RuleSource,
    private readonly subscriptions: EventSubscriptions,
    logger: Logger,
  ) {
    super({ name: 'evaluator.guidance', everyMs: 1000, logger });
    this.isInUse = embeddings.isOn;
  }

  onModuleInit(): void {
    this.subscriptions.subscribe({
      name: 'evaluator.guidance',
      kind: events.modelUpdated,
      delivery: 'every-replica',
      handle: async (updates) => {
        if (this.notes.length === 0) return;
        // Asking for the version makes the evaluator fetch it. If it cannot, the next round follows.
        await this.rules.read(updates.at(-1)?.data.currentVersion).catch(() => undefined);
        await this.catchUp();
      },
    });
  }

  /** Waits for the first round, so that the first decisions after a start have their guidance. */
  override async onApplicationBootstrap(): Promise<void> {
    await endsWithin(WAIT_MS, this.task.runNow());
  }

  notesOn(rule: string): readonly NoteLink[] | undefined {
    return this.links.get(rule);
  }

  async catchUp(): Promise<void> {
    this.isInUse = true;
    await endsWithin(WAIT_MS, this.task.runNow());
  }

  protected async step(stopping: AbortSignal): Promise<boolean> {
    const revision = await this.store.revision();
    if (revision === 0 && !this.isInUse) return false;
    const { semanticVersion, programs } = await this.rules.read();
    const hasNewNotes = revision !== this.basis.revision;
    if (!hasNewNotes && semanticVersion === this.basis.semanticVersion) return false;

    if (hasNewNotes) {
      this.notes = await this.store.all();
      this.rankingsByText.clear();
      // Pins and removals need no ranking, which takes its time on a large model.
      this.links = linksOf(this.notes, [this.byWords]);
    }
    const rules = passagesOfRules(programs);
    await this.index.replaceRules(semanticVersion, rules);
    const { notes } = this;
    const byWords = notes.length > 0 ? await this.rankNotesFor(rules, stopping) : new Map<string, Ranking>();
    this.byWords = byWords;
    this.links = linksOf(notes, [byWords]);
    this.basis = { revision, semanticVersion };
    this.embeddings.schedule({
      passages: [...notes.map(passageOfNote), ...rules],
      done: (bySimilarity) => (this.links = linksOf(this.notes, [bySimilarity, byWords])),
    });
    return false;
  }

  /** While the notes stay, only rules with a new wording are ranked. */
  private async rankNotesFor(rules: readonly Passage[], stopping: AbortSignal): Promise<Map<string, Ranking>> {
    const unranked = rules.map(textOfPassage).filter((text) => !this.rankingsByText.has(text));
    for (let start = 0; start < unranked.length && !stopping.aborted; start += RULES_PER_QUERY) {
      const texts = unranked.slice(start, start + RULES_PER_QUERY);
      const rankings = await this.index.rank(texts, ['note'], CANDIDATES_PER_RULE);
      for (const [index, text] of texts.entries()) this.rankingsByText.set(text, rankings[index] ?? []);
    }
    return new Map(rules.map((rule) => [rule.ref, this.rankingsByText.get(textOfPassage(rule)) ?? []]));
  }
}
