import type { EscalationWindow } from '../domain/escalation.js';

export abstract class EscalationStore {
  /** Holds the window until the transaction ends. */
  abstract lock(counter: string): Promise<EscalationWindow>;
  abstract save(counter: string, window: EscalationWindow): Promise<void>;
}
