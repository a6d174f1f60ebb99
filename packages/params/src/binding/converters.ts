import type { JsonReader } from '../body/json.js'
import {
  type ArrayShape,
  alternativesOf,
  isStructured,
  type ObjectShape,
  type Shape,
  withoutNull,
} from '../schema/shape.js'
import { type Program, quote } from './program.js'
import { type Converter, isBlank, scalarConverterOf } from './scalars.js'
import { isFields, ownValue } from './sources.js'
import { copyUntyped, createEntryBinder, readItems, readObject } from './structures.js'
import { createUnionConverter } from './unions.js'

/** Tests that spare the call to a converter when a value already has its type. */
const ALREADY_TYPED: Partial<Record<Shape['kind'], string>> = {
  string: "typeof value === 'string'",
  integer: 'Number.isSafeInteger(value)',
  number: "typeof value === 'number'",
  boolean: "typeof value === 'boolean'",
}

/** Writes one function per object and array. The statements that it hands out work on a variable named `value`. */
export class ConverterWriter {
  readonly #program: Program
  readonly #readJson: JsonReader
  readonly #names = new Map<Shape, string>()
  readonly #compiled = new Map<Shape, Converter>()
  /** For unions and records, which pick a shape at run time. */
  readonly #converterOf = (shape: Shape): Converter => this.#compiled.get(withoutNull(shape)) as Converter

  constructor(program: Program, readJson: JsonReader) {
    this.#program = program
    this.#readJson = readJson
  }

  /** Compiles the program, and gives its function of this name. */
  compile<Entry>(entry: string): Entry {
    const [main, ...converters] = this.#program.compile<[Entry, ...Converter[]]>(
      `[${[entry, ...this.#names.values()].join(', ')}]`,
    )
    for (const [index, shape] of [...this.#names.keys()].entries()) {
      this.#compiled.set(shape, converters[index] as Converter)
    }
    return main
  }

  /** An expression for a member of `fields` that never finds what an object inherits. */
  read(fields: string, name: string): string {
    return name in Object.prototype
      ? `${this.#program.use(ownValue)}(${fields}, ${quote(name)})`
      : `${fields}[${quote(name)}]`
  }

  convert(shape: Shape, isText: string): string {
    const typed = ALREADY_TYPED[withoutNull(shape).kind]
    const condition = typed === undefined ? 'value !== undefined' : `!(${typed}) && value !== undefined`
    return `if (${condition}) value = ${this.#nameOf(shape)}(value, ${isText})`
  }

  /** A default goes through the converter, so each request gets a copy of its own. */
  applyDefault(shape: Shape, fallback: unknown): string {
    if (fallback === undefined) return ''
    const given = this.#program.use(fallback)
    const value = fallback instanceof Date ? `new Date(${given})` : `${this.#nameOf(shape)}(${given}, false)`
    return `if (value === undefined) value = ${value}`
  }

  bindEntries(shape: ObjectShape, source: string, isText: string, fromAllParameters = true): string {
    if (shape.entries.length === 0) return ''
    for (const entry of shape.entries) this.#nameOf(entry.shape)
    return `${this.#program.use(createEntryBinder(shape, this.#converterOf, fromAllParameters))}(bound, ${source}, ${isText})`
  }

  #nameOf(declared: Shape): string {
    const shape = withoutNull(declared)
    const known = this.#names.get(shape)
    if (known !== undefined) return known
    const hasCode = shape.kind === 'object' || shape.kind === 'array'
    const name = hasCode ? this.#program.newName('convert') : this.#program.use(this.#closureOf(shape))
    this.#names.set(shape, name)
    if (shape.kind === 'object') this.#program.define(name, 'given, isText', this.#objectLines(shape))
    else if (shape.kind === 'array') this.#program.define(name, 'given, isText', this.#arrayLines(shape))
    else if (shape.kind === 'union') for (const member of alternativesOf(shape)) this.#nameOf(member)
    return name
  }

  #closureOf(shape: Shape): Converter {
    if (shape.kind === 'union') return createUnionConverter(shape, this.#converterOf, this.#readJson)
    return shape.kind === 'any' ? copyUntyped : scalarConverterOf(shape)
  }

  #objectLines(shape: ObjectShape): string[] {
    const program = this.#program
    return [
      `if (!${program.use(isFields)}(given)) {`,
      `  given = ${program.use(readObject)}(given, isText, ${program.use(this.#readJson)})`,
      `  if (!${program.use(isFields)}(given)) return given`,
      '  isText = false',
      '}',
      'const bound = {}',
      'let value',
      ...[...shape.properties].flatMap(([name, property]) => [
        `value = ${this.read('given', name)}`,
        this.convert(property.shape, 'isText'),
        this.applyDefault(property.shape, property.default),
        `if (value !== undefined) bound[${quote(name)}] = value`,
      ]),
      this.bindEntries(shape, 'given', 'isText', false),
      'return bound',
    ]
  }

  #arrayLines({ positions, items }: ArrayShape): string[] {
    const program = this.#program
    const hasStructure = [...positions, items].flatMap(alternativesOf).some(isStructured)
    return [
      'if (!Array.isArray(given)) {',
      `  if (!isText || given === null) return ${program.use(isBlank)}(given) ? undefined : given`,
      `  given = ${program.use(readItems)}(given, ${program.use(hasStructure ? this.#readJson : undefined)})`,
      '  if (!Array.isArray(given)) return given',
      '}',
      'const bound = []',
      'for (let index = 0; index < given.length; index++) {',
      '  let value = given[index]',
      ...positions.map((shape, index) => `if (index === ${index}) { ${this.convert(shape, 'isText')} } else`),
      `  { ${this.convert(items, 'isText')} }`,
      '  if (value !== undefined) bound.push(value)',
      // An empty text field is left out, except where its position counts.
      `  else if (!isText || index < ${positions.length}) bound.push(given[index])`,
      '}',
      'return isText && bound.length === 0 && given.length > 0 ? undefined : bound',
    ]
  }
}
