import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { events, Refusal, type TemplateRegistration, type Template } from '#contracts';
import { canonicalJson } from '#language';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, UnitOfWork } from '#skeleton/runtime';
import { TemplateStore, DocumentWorker } from './ports.js';

interface Registered {
  readonly template: Template;
  readonly isNew: boolean;
}

/** CMD-DOC-004. A version never changes, so that an artifact's template id says how it was made. */
export class RegisterTemplate extends Command<Registered> {
  constructor(readonly registration: TemplateRegistration) {
    super();
  }
}

@CommandHandler(RegisterTemplate)
export class RegisterTemplateHandler implements ICommandHandler<RegisterTemplate> {
  constructor(
    private readonly templates: TemplateStore,
    private readonly worker: DocumentWorker,
    private readonly publisher: EventPublisher,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ registration }: RegisterTemplate): Promise<Registered> {
    const { name, version, supportedTypes, supportedFormats } = registration;
    // One that is registered stays so, whatever the checks have come to ask since.
    const before = await this.templates.findVersion(name, version);
    const warnings = before?.warnings ?? (await this.worker.checkTemplate(registration));
    return this.work.transaction(async () => {
      await this.work.lock(`template ${name}`);
      const existing = await this.templates.findVersion(name, version);
      if (existing) {
        if (canonicalJson({ ...existing, ...registration }) === canonicalJson(existing)) {
          return { template: existing, isNew: false };
        }
        throw new Refusal('CONFLICT', `Version ${version} of the template "${name}" exists. Register a new version.`);
      }
      const templateId = this.ids.next();
      const template = { ...registration, templateId, builtIn: false, warnings };
      await this.templates.add(template);
      const timestamp = this.clock.now().toISOString();
      const data = { templateId, name, version, supportedTypes, supportedFormats, timestamp };
      await this.publisher.publish(events.templateRegistered, { data, subject: templateId });
      return { template, isNew: true };
    });
  }
}
