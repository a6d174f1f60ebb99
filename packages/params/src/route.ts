import {
  type Action,
  addErrorRenderer,
  checkRouteGuards,
  describeRoute,
  kAction,
  renderViolationError,
} from '@pergola/core'
import type { FastifyInstance, preParsingHookHandler, RouteOptions } from 'fastify'
import type { ActionPlan } from './arguments/plan.js'
import { type BodyReader, isBodyReadFor } from './body/body-reader.js'
import { InvalidAction } from './errors.js'
import type { Definition } from './invoking/definition.js'
import { documentRoute } from './openapi/document-route.js'
import { pathVariablesOf } from './path-variables.js'
import { removeTripwire } from './tripwire.js'

/** Fits out the route of an action. Returns the step that must follow once every plugin has loaded. */
export function adoptRoute(scope: FastifyInstance, route: RouteOptions & Action): () => void {
  removeTripwire(route)
  addErrorRenderer(route, renderViolationError)
  let body: BodyReader

  if ([route.method].flat().some(isBodyReadFor)) {
    addLastPreParsingHook(scope, route, (request, reply, payload, done) => {
      if (isBodyReadFor(request.method)) body.read(request, reply, payload, route.bodyLimit, done)
      else done()
    })
  }

  return () => {
    const prepared = (route[kAction] as Definition).prepareForHttp(scope, describeRoute(route))
    body = prepared.body
    checkPathArguments(prepared.plan, route)
    checkRouteGuards(scope, route)
    documentRoute(route, prepared.plan, scope)
  }
}

function addLastPreParsingHook(scope: FastifyInstance, route: RouteOptions, hook: preParsingHookHandler): void {
  const putLast = (): void => {
    const others = [route.preParsing ?? []].flat().filter((other) => other !== hook)
    route.preParsing = [...others, hook] as preParsingHookHandler[]
  }
  putLast()
  // Again after the other plugins' onRoute hooks, which may add one that decompresses the body.
  scope.after(putLast)
}

function checkPathArguments({ bound }: ActionPlan, route: RouteOptions): void {
  for (const { source, name, optional, default: fallback } of bound) {
    if (source !== 'path' || optional || fallback !== undefined || pathVariablesOf(route).includes(name)) continue
    throw new InvalidAction(describeRoute(route), `Path() needs a variable "${name}", which the path does not have`)
  }
}
