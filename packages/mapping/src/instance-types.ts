import type { Action, InboundMessage } from '@pergola/core'
import type {
  ContextConfigDefault,
  FastifyBaseLogger,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  FastifySchema,
  FastifyTypeProvider,
  FastifyTypeProviderDefault,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerBase,
  RawServerDefault,
  RouteGenericInterface,
} from 'fastify'
import type { MappingOptions } from './mapping-options.js'
import type { HttpVerb } from './methods.js'

type VariableNames<Path extends string> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | VariableNames<Rest>
  : never

/** The `params` of a pattern: its own variables for certain, and perhaps others from its prefixes. */
export type PathVariables<Path extends string> = { [Name in VariableNames<Path>]: string } & {
  [name: string]: string | undefined
}

/** The common part of a `ws` WebSocket. Annotate a handler's parameter with the type from `ws` to have all of it. */
export interface MappedSocket {
  readonly readyState: number
  readonly protocol: string
  send(data: string | Uint8Array): void
  close(code?: number, reason?: string): void
  terminate(): void
  on(event: 'message', listener: (data: Buffer, isBinary: boolean) => void): unknown
  on(event: 'close', listener: (code: number, reason: Buffer) => void): unknown
  on(event: 'error', listener: (error: Error) => void): unknown
}

/** An action, perhaps spread together with route options. */
type ActionRoute = Action | (Action & MappingOptions)
type OneOrMany<Value> = Value | readonly Value[]
type HttpMethod = HttpVerb | Lowercase<HttpVerb> | 'HTTP'
type OptionsFor<Method> = Omit<MappingOptions, 'method'> & { method: OneOrMany<Method> }
type MessageFor<Path extends string> = InboundMessage & { readonly params: PathVariables<Path> }

/** The pattern types `params`, unless a type argument or a schema does. */
type WithVariables<Route, Path extends string, Schema> = Schema extends { params: unknown }
  ? Route
  : Route extends { Params: unknown }
    ? Route
    : Route & { Params: PathVariables<Path> }

type RequestFor<
  Route,
  Path extends string,
  Schema extends FastifySchema,
  Provider extends FastifyTypeProvider,
> = FastifyRequest<
  WithVariables<Route, Path, Schema> & RouteGenericInterface,
  RawServerDefault,
  RawRequestDefaultExpression,
  Schema,
  Provider,
  ContextConfigDefault
>

type HttpHandler<Request> = (this: FastifyInstance, request: Request, reply: FastifyReply) => unknown

/** `app.mapping`. The method decides what a plain handler is given; an action works with any but `'WEBSOCKET'`. */
export interface DeclareMapping<Instance, Provider extends FastifyTypeProvider> {
  <Route extends RouteGenericInterface = RouteGenericInterface, Path extends string = string>(
    path: Path,
    handler: HttpHandler<RequestFor<Route, Path, FastifySchema, Provider>> | ActionRoute,
  ): Instance
  <
    Route extends RouteGenericInterface = RouteGenericInterface,
    Path extends string = string,
    const Schema extends FastifySchema = FastifySchema,
  >(
    path: Path,
    options: Partial<Omit<OptionsFor<HttpMethod>, 'schema'>> & { schema?: Schema },
    handler: HttpHandler<RequestFor<Route, Path, Schema, Provider>> | ActionRoute,
  ): Instance
  <Path extends string>(
    path: Path,
    options: OptionsFor<'MESSAGE'>,
    handler: ((this: FastifyInstance, message: MessageFor<Path>) => unknown) | ActionRoute,
  ): Instance
  <Path extends string, Socket extends { terminate(): void } = MappedSocket>(
    path: Path,
    options: OptionsFor<'WEBSOCKET'>,
    handler: (
      this: FastifyInstance,
      socket: Socket,
      request: FastifyRequest<{ Params: PathVariables<Path> }>,
    ) => unknown,
  ): Instance
  <Path extends string>(
    path: Path,
    options: MappingOptions,
    handler:
      | ((
          this: FastifyInstance,
          input: FastifyRequest<{ Params: PathVariables<Path> }> | MessageFor<Path>,
          reply: FastifyReply | undefined,
        ) => unknown)
      | ActionRoute,
  ): Instance
}

/** An instance of a decorated class: an object that is not itself a class or function. */
type DecoratedInstance = object & { [Symbol.hasInstance]?: never }

/** `app.controller`. */
export interface DeclareController<Instance> {
  (path: string, declare: (controller: Instance) => unknown): Instance
  (declare: (controller: Instance) => unknown): Instance
  (path: string, instance: DecoratedInstance): Instance
  (instance: DecoratedInstance): Instance
}

declare module 'fastify' {
  interface FastifyInstance<
    RawServer extends RawServerBase = RawServerDefault,
    RawRequest extends RawRequestDefaultExpression<RawServer> = RawRequestDefaultExpression<RawServer>,
    RawReply extends RawReplyDefaultExpression<RawServer> = RawReplyDefaultExpression<RawServer>,
    Logger extends FastifyBaseLogger = FastifyBaseLogger,
    TypeProvider extends FastifyTypeProvider = FastifyTypeProviderDefault,
  > {
    /** Maps a path pattern to a handler or an action: `(path, [options], handler)`. */
    mapping: DeclareMapping<FastifyInstance<RawServer, RawRequest, RawReply, Logger, TypeProvider>, TypeProvider>
    /** Adds an encapsulated scope under a path, filled by a function or from an instance of a decorated class. */
    controller: DeclareController<FastifyInstance<RawServer, RawRequest, RawReply, Logger, TypeProvider>>
  }
}
