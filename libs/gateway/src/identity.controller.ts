import { Controller } from '@nestjs/common';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';

@Controller()
export class IdentityController {
  @Serves(routes.whoAmI)
  whoAmI({ principal }: Call<typeof routes.whoAmI>): Reply<typeof routes.whoAmI> {
    return { id: principal.id, attributes: { roles: principal.roles }, links: { self: routes.whoAmI.path } };
  }
}
