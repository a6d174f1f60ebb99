import { mappedRouteOf } from '@pergola/core'
import type { FastifyInstance, RouteOptions } from 'fastify'
import type { ActionPlan, BoundArgument } from '../arguments/plan.js'
import { FORM, MULTIPART } from '../body/form.js'
import { pathVariablesOf } from '../path-variables.js'
import { objectOf, Parameter } from './parameters.js'
import type { PortableSchema } from './portable-schema.js'

const BODYLESS_METHODS = ['GET', 'HEAD', 'TRACE']
const BODY_METHODS = ['POST', 'PUT', 'PATCH', 'QUERY']
const JSON_TYPE = 'application/json'

/**
 * Describes the action in `route.schema`, where @fastify/swagger will look. Fastify is done with the route's options by
 * now, so it compiles no validator for them, and each part is worked out only when it is read.
 */
export function documentRoute(route: RouteOptions, plan: ActionPlan, scope: FastifyInstance): void {
  const own = (route.schema ?? {}) as Record<string, unknown>
  const document = new RouteDocument(route, plan, scope)
  const schema = { ...own }
  for (const part of ['params', 'querystring', 'headers', 'cookies', 'body', 'consumes'] as const) {
    const settle = (value: unknown): unknown => {
      Object.defineProperty(schema, part, { value, writable: true, enumerable: true, configurable: true })
      return value
    }
    const get = (): unknown => {
      // The application's own body and media types stand; its own parameters are shown beside ours.
      if (part === 'body' || part === 'consumes') return settle(own[part] ?? document[part]())
      const parts = [document[part](), own[part]].filter((one) => one !== undefined)
      return settle(parts.length === 2 ? { allOf: parts } : parts[0])
    }
    Object.defineProperty(schema, part, { get, set: settle, enumerable: true, configurable: true })
  }
  route.schema = schema
}

class RouteDocument {
  readonly #route: RouteOptions
  readonly #plan: ActionPlan
  readonly #scope: FastifyInstance

  constructor(route: RouteOptions, plan: ActionPlan, scope: FastifyInstance) {
    this.#route = route
    this.#plan = plan
    this.#scope = scope
  }

  params(): PortableSchema | undefined {
    const variables = pathVariablesOf(this.#route)
    if (variables.length === 0) return undefined
    const inPath = [...this.#from('path'), ...this.#named()].filter(({ name }) => variables.includes(name))
    const firsts = variables.flatMap((variable) => inPath.find(({ name }) => name === variable) ?? [])
    // The mapping plugin gives a name to each wildcard in the URL that it shows.
    const shown = mappedRouteOf(this.#route) ? (this.#route.url.match(/(?<=\{)[^{}]+(?=\})/g) ?? []) : []
    const untyped = Object.fromEntries([...variables, ...shown].map((name) => [name, { type: 'string' }]))
    return { type: 'object', properties: { ...untyped, ...(objectOf(firsts, writeAsText).properties as object) } }
  }

  querystring(): PortableSchema | undefined {
    if (this.#showsParametersInBody()) return undefined
    const parameters = [...this.#outsidePath().flatMap((one) => one.flatten()), ...this.#records()]
    return parametersOf(parameters.filter((one) => !isFile(one.write())))
  }

  headers(): PortableSchema | undefined {
    return parametersOf(this.#from('header'))
  }

  cookies(): PortableSchema | undefined {
    return parametersOf(this.#from('cookie'))
  }

  body(): PortableSchema | undefined {
    if (this.#methods().every((method) => BODYLESS_METHODS.includes(method))) return undefined
    const [whole] = this.#from('body')
    if (whole !== undefined) return whole.write()
    const { rawBody } = this.#plan
    if (rawBody !== undefined) return rawBody === 'text' ? { type: 'string' } : { type: 'string', format: 'binary' }
    if (!this.#showsParametersInBody()) return undefined

    const parameters = this.#outsidePath()
    const additionalProperties = this.#records()[0]?.entries()
    if (additionalProperties !== undefined) return { ...objectOf(parameters), additionalProperties }
    if (parameters.length === 0) return undefined
    return objectOf(this.#plan.hasFiles ? parameters.flatMap((one) => one.flatten()) : parameters)
  }

  consumes(): string[] | undefined {
    if (this.body() === undefined) return undefined
    if (this.#plan.hasFiles || mappedRouteOf(this.#route)?.multipart === true) return [MULTIPART]
    if (!this.#plan.takesBody) return [JSON_TYPE, FORM]
    if (this.#from('body').length > 0) return [JSON_TYPE]
    return [this.#plan.rawBody === 'text' ? 'text/plain' : 'application/octet-stream']
  }

  /** All methods of a route share one operation, and only the query string suits them all. */
  #showsParametersInBody(): boolean {
    const methods = this.#methods()
    if (this.#plan.takesBody || methods.every((method) => BODYLESS_METHODS.includes(method))) return false
    if (this.#plan.hasFiles) return true
    const hasBodyless = methods.some((method) => BODYLESS_METHODS.includes(method))
    return !hasBodyless && methods.some((method) => BODY_METHODS.includes(method))
  }

  #methods(): string[] {
    return [this.#route.method].flat()
  }

  #from(source: BoundArgument['source'], filter = (_: BoundArgument) => true): Parameter[] {
    const chosen = this.#plan.bound.filter((argument) => argument.source === source && filter(argument))
    return chosen.map((argument) => Parameter.of(argument, this.#scope))
  }

  /** The parameters that are found by name, with each object argument opened into its properties. */
  #named(): Parameter[] {
    return this.#plan.bound.flatMap((argument) => {
      if (argument.source !== 'param') return []
      const parameter = Parameter.of(argument, this.#scope)
      return argument.fillable ? parameter.properties() : parameter
    })
  }

  #outsidePath(): Parameter[] {
    const variables = pathVariablesOf(this.#route)
    return this.#named().filter(({ name }) => !variables.includes(name))
  }

  /** Record arguments, which have no properties to list. */
  #records(): Parameter[] {
    const records = this.#from('param', ({ fillable }) => fillable).filter((one) => one.entries() !== undefined)
    return records.map((record) => record.optional())
  }
}

function parametersOf(parameters: readonly Parameter[]): PortableSchema | undefined {
  return parameters.length === 0 ? undefined : objectOf(parameters, writeAsText)
}

/** Text has no null. What has structure is sent as JSON text, which @fastify/swagger shows for `x-consume`. */
function writeAsText(parameter: Parameter): PortableSchema {
  const { nullable: _nullable, ...schema } = parameter.write()
  const item = (schema.items ?? schema) as PortableSchema
  if (Array.isArray(schema.enum)) schema.enum = schema.enum.filter((value) => value !== null)
  const isStructured = item.type === 'object' || item.type === 'array' || item.$ref !== undefined
  return isStructured && schema.$ref === undefined ? { ...schema, 'x-consume': JSON_TYPE } : schema
}

function isFile(schema: PortableSchema): boolean {
  return ((schema.items ?? schema) as PortableSchema).format === 'binary'
}
