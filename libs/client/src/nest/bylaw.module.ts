// Only types are imported from Nest, so that the host's own copy is the only one that runs.
import type { DynamicModule, FactoryProvider, ModuleMetadata, NestInterceptor } from '@nestjs/common';
import { BylawClient, type ClientOptions } from '../client.js';
import type { Actor } from '../decision.js';
import { actorOf, currentScope, withBylaw } from '../scope.js';

type WithoutActor<Options> = Options extends unknown ? Omit<Options, 'actor'> : never;

export type BylawModuleOptions = WithoutActor<ClientOptions> & {
  /** Reads the actor from the request, once its guards have run. */
  actor?(request: unknown): Actor | undefined | Promise<Actor | undefined>;
  /** The actor of a request for which `actor` names nobody, such as a sign-up. Without it, such a write is refused. */
  readonly anonymous?: Actor;
};

export interface BylawModuleAsyncOptions extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider, 'inject'> {
  readonly useFactory: (...dependencies: never[]) => BylawModuleOptions | Promise<BylawModuleOptions>;
}

const OPTIONS = Symbol('BylawModuleOptions');
/** The value of the constant of that name in `@nestjs/core`. */
const APP_INTERCEPTOR = 'APP_INTERCEPTOR';

/** Provides `BylawClient` to the whole application. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Nest knows a module by its class.
export class BylawModule {
  static forRoot(options: BylawModuleOptions = {}): DynamicModule {
    return BylawModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports, inject, useFactory }: BylawModuleAsyncOptions): DynamicModule {
    return {
      module: BylawModule,
      global: true,
      imports: imports ?? [],
      providers: [
        { provide: OPTIONS, inject: inject ?? [], useFactory },
        { provide: BylawClient, inject: [OPTIONS], useFactory: clientFor },
        { provide: APP_INTERCEPTOR, inject: [OPTIONS], useFactory: requestScope },
      ],
      exports: [BylawClient],
    };
  }
}

function clientFor(options: BylawModuleOptions): BylawClient {
  const actor = (): Promise<Actor> | 'token' => {
    const scope = currentScope();
    return scope.actor || options.actor || options.anonymous ? actorOf(scope) : 'token';
  };
  return new BylawClient({ ...options, actor });
}

function requestScope(options: BylawModuleOptions): NestInterceptor {
  return {
    intercept(context, next) {
      if (!options.actor && !options.anonymous) return next.handle();
      const request = context.switchToHttp().getRequest<unknown>();
      // Passport leaves `false` where nobody has signed in.
      const actor = async (): Promise<Actor | undefined> => (await options.actor?.(request)) || options.anonymous;
      return withBylaw({ actor }, () => next.handle());
    },
  };
}
