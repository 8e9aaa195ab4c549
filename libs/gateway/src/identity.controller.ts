import { Controller, Inject } from '@nestjs/common';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { SETTINGS, type Settings } from '#skeleton/runtime';

@Controller()
export class IdentityController {
  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  @Serves(routes.signInOptions)
  signInOptions(): Reply<typeof routes.signInOptions> {
    const { BYLAW_JWT_ISSUER: issuer, BYLAW_CONSOLE_CLIENT_ID: clientId } = this.settings;
    if (issuer === undefined || clientId === undefined) return { provider: null };
    const { BYLAW_CONSOLE_SCOPE: scope, BYLAW_CONSOLE_PARAMETERS: parameters = {} } = this.settings;
    return { provider: { issuer, clientId, scope, parameters, token: this.settings.BYLAW_CONSOLE_TOKEN } };
  }

  @Serves(routes.whoAmI)
  whoAmI({ principal }: Call<typeof routes.whoAmI>): Reply<typeof routes.whoAmI> {
    return { id: principal.id, attributes: { roles: principal.roles }, links: { self: routes.whoAmI.path } };
  }
}
