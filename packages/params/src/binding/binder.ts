import type { Exchange, SchemaCheck } from '@pergola/core'
import type { FastifyReply } from 'fastify'
import type { ActionPlan, BoundArgument } from '../arguments/plan.js'
import { checkDepth, type JsonReader } from '../body/json.js'
import type { Limits } from '../options.js'
import { alternativesOf, isStructured, isUnbounded, type ObjectShape, type Shape } from '../schema/shape.js'
import { ConverterWriter } from './converters.js'
import { createKeyExpander } from './nested-keys.js'
import { Program, quote } from './program.js'
import { isBlank } from './scalars.js'
import { type Fields, isFields, NO_FIELDS, readCookie, readHeader } from './sources.js'
import { createVariablePin, NOT_AN_OBJECT } from './structures.js'
import { chooseObject } from './unions.js'

/** Binds and checks one exchange, then takes one of the two ways on. `bodyIsText` tells a form from JSON. */
export type Binder = (exchange: Exchange, reply: FastifyReply, body: unknown, bodyIsText: boolean) => unknown

/** What the check of each bound argument gave, and the path under which that argument was found. */
export interface Findings {
  readonly results: readonly ReturnType<SchemaCheck>[]
  readonly paths: readonly string[]
}

export interface BinderOptions {
  readonly limits: Limits
  readonly readJson: JsonReader
  /** One for each bound argument. */
  readonly checks: readonly SchemaCheck[]
  /** Every check passed at once. */
  onValid(args: Fields, exchange: Exchange, reply: FastifyReply): unknown
  /** A check failed or is still running. */
  onFindings(args: Fields, exchange: Exchange, reply: FastifyReply, findings: Findings): unknown
}

/** Generates one straight-line function for an action. */
export function compileBinder(plan: ActionPlan, options: BinderOptions): Binder {
  return new BinderWriter(plan, options).compile()
}

class BinderWriter {
  readonly #plan: ActionPlan
  readonly #options: BinderOptions
  readonly #program = new Program()
  readonly #converters: ConverterWriter

  constructor(plan: ActionPlan, options: BinderOptions) {
    this.#plan = plan
    this.#options = options
    this.#converters = new ConverterWriter(this.#program, options.readJson)
  }

  compile(): Binder {
    const { bound, keys } = this.#plan
    const { checks, limits, onValid, onFindings } = this.#options
    const use = (value: unknown): string => this.#program.use(value)
    const each = (stem: string): string[] => bound.map((_, index) => `${stem}${index}`)
    const members = keys.map((key) => {
      const index = bound.findIndex((argument) => argument.key === key)
      return `${quote(key)}: ${index === -1 ? 'undefined' : `argument${index}`}`
    })
    const passed = each('result').map((result) => `${result} === undefined`)

    this.#program.define('bind', 'exchange, reply, body, bodyIsText', [
      `const variables = exchange.params ?? ${use(NO_FIELDS)}, flatQuery = exchange.query ?? ${use(NO_FIELDS)}`,
      `const flatBody = ${use(isFields)}(body) ? body : ${use(NO_FIELDS)}`,
      // The body may come from a parser that knows nothing of the limit.
      bound.some(({ shape }) => isUnbounded(shape)) ? `${use(checkDepth)}(body, ${use(limits.depth)}, 'Body')` : '',
      'let value, isText, path, fields, query',
      ...bound.flatMap((argument, index) => [
        `path = ${quote(argument.source === 'body' ? '' : argument.name)}`,
        ...this.#argumentLines(argument),
        this.#converters.applyDefault(argument.shape, argument.default),
        `const argument${index} = value, path${index} = path`,
      ]),
      ...checks.map((check, index) => `const result${index} = ${use(check)}(argument${index}, exchange)`),
      `const args = { ${members.join(', ')} }`,
      `if (${passed.join(' && ') || 'true'}) return ${use(onValid)}(args, exchange, reply)`,
      `return ${use(onFindings)}(args, exchange, reply, { results: [${each('result')}], paths: [${each('path')}] })`,
    ])
    return this.#converters.compile('bind')
  }

  #argumentLines(argument: BoundArgument): string[] {
    const { name, shape } = argument
    const use = (value: unknown): string => this.#program.use(value)
    const fromText = (text: string): string[] => [`value = ${text}`, this.#converters.convert(shape, 'true')]
    switch (argument.source) {
      case 'path':
        return fromText(this.#converters.read('variables', name))
      case 'header':
        return fromText(`${use(readHeader)}(exchange, ${quote(name.toLowerCase())})`)
      case 'cookie':
        return fromText(`${use(readCookie)}(exchange, ${quote(name)})`)
      case 'body':
        return [
          `value = bodyIsText && flatBody === body ? ${this.#expander([shape])}(body) : body`,
          this.#converters.convert(shape, 'bodyIsText'),
        ]
      case 'param':
        return this.#parameterLines(argument)
    }
  }

  #parameterLines(argument: BoundArgument): string[] {
    const { name, shape, fillable } = argument
    const lines = ['fields = flatBody; query = flatQuery']
    if (alternativesOf(shape).some(isStructured)) {
      const property = { shape, required: false, nullable: false, default: undefined }
      const byName: Shape = { kind: 'object', properties: new Map([[name, property]]), entries: [] }
      const expand = this.#expander(fillable ? [byName, shape] : [byName])
      lines.push(`if (bodyIsText) fields = ${expand}(fields)`, `query = ${expand}(query)`)
    }
    const fromBody = this.#converters.read('fields', name)
    lines.push(
      this.#lookUp(name, argument === this.#plan.arrayTaker ? `Array.isArray(body) ? body : ${fromBody}` : fromBody),
    )
    const convert = this.#converters.convert(shape, 'isText')
    if (!fillable) return [...lines, convert]

    const objects = alternativesOf(shape).filter((member) => member.kind === 'object')
    // In `user=ann&password=…`, `user` is a property of the argument `user`, not the argument.
    const isOwnProperty = objects.some(({ properties }) => properties.has(name))
    const isMissing = isOwnProperty
      ? `!${this.#program.use(isFields)}(value)`
      : `value === undefined || ${this.#program.use(isBlank)}(value)`
    return [
      ...lines,
      `if (!(${isMissing})) { ${this.#pinPathVariables(argument)}; ${convert} }`,
      `else if (${this.#isUnusableBody()}) value = ${this.#program.use(NOT_AN_OBJECT)}`,
      `else { path = ''; value = ${this.#filler(argument, objects)}(variables, fields, bodyIsText, query) }`,
    ]
  }

  /** A statement that gives an object sent by name the path variables which are there for it alone. */
  #pinPathVariables(argument: BoundArgument): string {
    const others = this.#plan.bound.filter((other) => other !== argument)
    const taken = new Set(others.flatMap(parameterNamesOf))
    const pin = createVariablePin(
      new Set(parameterNamesOf(argument).filter((name) => !taken.has(name))),
      this.#options.readJson,
    )
    return `value = ${this.#program.use(pin)}(value, isText, variables)`
  }

  /** Statements that find a name in the path, then the body, then the query string. */
  #lookUp(name: string, fromBody = this.#converters.read('fields', name)): string {
    return [
      `value = ${this.#converters.read('variables', name)}; isText = true`,
      'if (value === undefined) {',
      `  value = ${fromBody}`,
      `  if (value === undefined) value = ${this.#converters.read('query', name)}; else isText = bodyIsText`,
      '}',
    ].join('\n')
  }

  /** A condition: there is a body, it holds no parameters, and no argument takes it. */
  #isUnusableBody(): string {
    if (this.#plan.takesBody) return 'false'
    const unusable = "flatBody !== body && body !== undefined && body !== null && body !== ''"
    return this.#plan.arrayTaker === undefined ? unusable : `${unusable} && !Array.isArray(body)`
  }

  #expander(roots: readonly Shape[]): string {
    return this.#program.use(createKeyExpander(roots, this.#options.limits))
  }

  /** Names a function that fills an object argument from all parameters. */
  #filler(argument: BoundArgument, objects: readonly ObjectShape[]): string {
    const mayBeAbsent = argument.optional || argument.default !== undefined
    const fillers = objects.map((shape) => this.#objectFiller(shape, mayBeAbsent))
    if (fillers.length === 1) return fillers[0] as string
    const choose = (variables: Fields, fields: Fields, isText: boolean, query: Fields): number => {
      const all = { ...query, ...fields, ...variables }
      return objects.indexOf(chooseObject(objects, all, isText || fields === NO_FIELDS))
    }
    return `[${fillers}][${this.#program.use(choose)}(variables, fields, bodyIsText, query)]`
  }

  #objectFiller(shape: ObjectShape, mayBeAbsent: boolean): string {
    const converters = this.#converters
    const name = this.#program.newName('fill')
    const store = (key: string): string => `if (value !== undefined) bound[${quote(key)}] = value`
    const withDefault = [...shape.properties].filter(([, property]) => property.default !== undefined)
    this.#program.define(name, 'variables, fields, bodyIsText, query', [
      'const bound = {}',
      'let value, isText',
      ...[...shape.properties].flatMap(([key, property]) => [
        this.#lookUp(key),
        converters.convert(property.shape, 'isText'),
        store(key),
      ]),
      converters.bindEntries(shape, 'variables', 'true'),
      converters.bindEntries(shape, 'fields', 'bodyIsText'),
      converters.bindEntries(shape, 'query', 'true'),
      mayBeAbsent ? 'if (Object.keys(bound).length === 0) return undefined' : '',
      ...withDefault.flatMap(([key, property]) => [
        `value = ${converters.read('bound', key)}`,
        converters.applyDefault(property.shape, property.default),
        store(key),
      ]),
      'return bound',
    ])
    return name
  }
}

/** The names that an argument would look for among the path variables, an object's own name aside. */
function parameterNamesOf({ source, name, shape, fillable }: BoundArgument): string[] {
  if (!fillable) return source === 'param' || source === 'path' ? [name] : []
  return alternativesOf(shape).flatMap((member) => (member.kind === 'object' ? [...member.properties.keys()] : []))
}
