import {
  describeRoute,
  type Exchange,
  type Guard,
  type GuardDefinition,
  type GuardRelease,
  isGuard,
  isMessageExchange,
  isViolationError,
  kGuard,
  REQUEST_HOOKS,
  refuseUnknownOptions,
  requestOf,
} from '@pergola/core'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions, RouteShorthandOptions } from 'fastify'
import { GuardTooEarly } from '../errors.js'
import { isRecord, requireOption, requireTypes } from '../option-checks.js'
import type { RequestFunction } from '../plugin/options.js'
import { asError, renderRefusals } from '../plugin/refusal.js'
import { type Registration, registrationOf } from '../plugin/registration.js'
import { releaseOnError, releaseOnFailure } from './releases.js'

type Done = (error?: Error) => void
type FailureHooks = Pick<RouteShorthandOptions, 'onError' | 'onSend'>

/** An ordinary Fastify hook, which also runs on the message mappings that it is given to. */
export type GuardHook = Guard & ((request: FastifyRequest, reply: FastifyReply, done: Done) => void)

/** Throws or rejects to refuse. `reply` is there on HTTP. */
export type Admit = (
  exchange: Exchange,
  reply?: FastifyReply,
) => GuardRelease | undefined | Promise<GuardRelease | undefined>

/** The option that every guard takes. */
export interface GuardOptions {
  /** A template, in place of the refusal's built-in message. */
  message?: string
}

interface GuardPlan {
  readonly name: string
  readonly readsBody?: boolean
  /** Runs once for each scope that the guard is used in, and throws if it cannot work there. */
  readonly prepare: (registration: Registration, scope: FastifyInstance, place: string) => Admit
}

const bodyReaders = new WeakSet<Guard>()
const scopesWithHooks = new WeakSet<FastifyInstance>()

export function readGuardOptions(name: string, options: GuardOptions, known: readonly string[]): GuardOptions {
  requireOption(isRecord(options as unknown), name, `it takes one options object, with ${known.join(', ')} and message`)
  refuseUnknownOptions('VALIDATION', name, options, [...known, 'message'])
  requireTypes(name, options, { message: 'string' })
  return options
}

/** Makes a hook and a message guard of one test. */
export function createGuard({ name, readsBody, prepare }: GuardPlan): GuardHook {
  const prepared = new WeakMap<FastifyInstance, { registration: Registration; admit: Admit }>()
  const prepareIn = (scope: FastifyInstance, place: string) => {
    let entry = prepared.get(scope)
    if (entry === undefined) {
      const registration = registrationOf(scope, place, name)
      entry = { registration, admit: prepare(registration, scope, place) }
      prepared.set(scope, entry)
    }
    return entry
  }

  // A preParsing hook gets the payload before its callback.
  const hook = (request: FastifyRequest, reply: FastifyReply, third: unknown, fourth?: Done): void => {
    const done = fourth ?? (third as Done)
    let entry = prepared.get(request.server)
    let outcome: ReturnType<Admit>
    try {
      entry ??= prepareIn(request.server, `${request.method} ${request.routeOptions.url ?? '(no route)'}`)
      outcome = entry.admit(request, reply)
    } catch (error) {
      refuse(error, entry?.registration, reply, done)
      return
    }
    if (!(outcome instanceof Promise)) pass(outcome, reply, done)
    else
      outcome.then(
        (release) => pass(release, reply, done),
        (error) => refuse(error, entry.registration, reply, done),
      )
  }

  const definition: GuardDefinition = {
    name,
    prepare: (scope, place) => prepareIn(scope, place).admit,
    addedToScope(scope, hookName) {
      requireBodyRead(guard, hookName, `The scope "${scope.prefix || '/'}"`)
      addFailureHooksToScope(scope)
    },
  }
  const guard: GuardHook = Object.assign(hook, { [kGuard]: definition })
  if (readsBody) bodyReaders.add(guard)
  return guard
}

function pass(release: GuardRelease | undefined, reply: FastifyReply, done: Done): void {
  if (release !== undefined) releaseOnFailure(reply, release)
  done()
}

function refuse(error: unknown, registration: Registration | undefined, reply: FastifyReply, done: Done): void {
  if (isViolationError(error) && registration?.options.onFailure !== undefined) registration.rejectWith(error, reply)
  else done(asError(error))
}

/** Checks where a route's guards stand, and adds the hooks that a failure needs. */
export function adoptRouteGuards(route: RouteOptions): void {
  for (const hookName of REQUEST_HOOKS) {
    for (const guard of ([route[hookName]].flat() as unknown[]).filter(isGuard)) {
      requireBodyRead(guard, hookName, describeRoute(route))
      addFailureHooks(route)
    }
  }
}

function addFailureHooks(route: FailureHooks): void {
  renderRefusals(route)
  const onError = [route.onError ?? []].flat()
  if (!onError.includes(releaseOnError)) route.onError = [...onError, releaseOnError]
}

function requireBodyRead(guard: Guard, hookName: string, place: string): void {
  const isEarly = hookName === 'onRequest' || hookName === 'preParsing'
  if (isEarly && bodyReaders.has(guard)) throw new GuardTooEarly(place, guard[kGuard].name, hookName)
}

/** A scope's guard also covers the routes declared before it, so these must be hooks of the scope too. */
function addFailureHooksToScope(scope: FastifyInstance): void {
  if (scopesWithHooks.has(scope)) return
  scopesWithHooks.add(scope)
  const hooks: FailureHooks = {}
  addFailureHooks(hooks)
  for (const hook of [hooks.onError ?? []].flat()) scope.addHook('onError', hook as never)
  for (const hook of [hooks.onSend ?? []].flat()) scope.addHook('onSend', hook as never)
}

/** Calls one of the application's functions on either transport. */
export function askApplication<Result>(ask: RequestFunction<Result>, exchange: Exchange): Result | Promise<Result> {
  return ask(requestOf(exchange), isMessageExchange(exchange) ? exchange : undefined)
}

/** Goes on at once with a plain answer, and later with a promised one. */
export function whenAnswered<Answer>(answer: Answer | PromiseLike<Answer>, then: (answer: Answer) => undefined) {
  const isPromised = typeof (answer as PromiseLike<Answer> | undefined)?.then === 'function'
  return isPromised ? Promise.resolve(answer).then(then) : then(answer as Answer)
}
