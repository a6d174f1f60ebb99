import type { JsonReader } from '../body/json.js'
import {
  type ArrayShape,
  alternativesOf,
  isStructured,
  itemShapeOf,
  type ObjectShape,
  type Shape,
  valueShapeOf,
} from '../schema/shape.js'
import { hasTypeOf } from './fit.js'
import { type Converter, isBlank, scalarConverterOf } from './scalars.js'
import { type Fields, isFields, ownValue } from './sources.js'
import { readItems, readObject } from './structures.js'

/**
 * Converts by one member of a union. The member is chosen by a look at the value's first level: trying each in full
 * would take exponential time on a recursive union.
 */
export function createUnionConverter(
  union: Shape,
  converterOf: (shape: Shape) => Converter,
  readJson: JsonReader,
): Converter {
  const members = alternativesOf(union)
  const scalars = members.filter((member) => !isStructured(member))
  const objects = members.filter((member) => member.kind === 'object')
  const arrays = members.filter((member) => member.kind === 'array')
  const untyped = members.find((member) => member.kind === 'any')

  return function convert(value, isText): unknown {
    if (objects.length > 0 && isFields(value)) return converterOf(chooseObject(objects, value, isText))(value, isText)
    if (arrays.length > 0 && Array.isArray(value)) return converterOf(chooseArray(arrays, value, isText))(value, isText)
    if (!isText && scalars.some((member) => hasTypeOf(member, value))) return value
    for (const member of scalars) {
      const converted = converterOf(member)(value, isText)
      if (hasTypeOf(member, converted)) return converted
    }
    if (untyped !== undefined) return converterOf(untyped)(value, isText)
    if (isBlank(value)) return undefined
    const object = objects.length > 0 ? readObject(value, isText, readJson) : value
    if (objects.length > 0 && isFields(object)) return convert(object, false)
    if (isText && arrays.length > 0) {
      const items = readItems(value, undefined)
      return converterOf(chooseArray(arrays, Array.isArray(items) ? items : [], true))(value, true)
    }
    // Left unconverted, unless a member can tell why: an integer too large to be exact.
    const refusal = scalars.map((member) => converterOf(member)(value, isText)).find((one) => typeof one === 'symbol')
    return refusal ?? object
  }
}

/** The member whose literals match, then with the fewest faults, then that keeps the most of the value. */
export function chooseObject(members: readonly ObjectShape[], value: Readonly<Fields>, isText: boolean): ObjectShape {
  return best(members, (member) => {
    let [mismatches, faults, kept, exact] = [0, 0, 0, 0]
    for (const [name, property] of member.properties) {
      if (property.required && property.default === undefined && ownValue(value, name) === undefined) faults++
    }
    for (const [key, child] of Object.entries(value)) {
      const shape = valueShapeOf(member, key)
      if (shape === undefined) continue
      kept++
      if (!isText && hasTypeOf(shape, child)) exact++
      if (mayConvert(shape, child, isText) || (child === null && member.properties.get(key)?.nullable)) continue
      if (shape.kind === 'literal') mismatches++
      else faults++
    }
    return [mismatches, faults, -kept, -exact]
  })
}

function chooseArray(members: readonly ArrayShape[], items: readonly unknown[], isText: boolean): ArrayShape {
  return best(members, (member) => {
    let [faults, inexact] = [Math.max(0, member.positions.length - items.length), 0]
    for (const [index, item] of items.entries()) {
      const shape = itemShapeOf(member, index)
      if (!mayConvert(shape, item, isText)) faults++
      else if (shape.kind === 'object' && isFields(item)) faults += missingProperties(shape, item)
      if (!isText && !hasTypeOf(shape, item)) inexact++
    }
    return [faults, inexact]
  })
}

function missingProperties(shape: ObjectShape, value: Readonly<Fields>): number {
  return [...shape.properties].filter(([name, { required }]) => required && ownValue(value, name) === undefined).length
}

function mayConvert(shape: Shape, value: unknown, isText: boolean): boolean {
  return alternativesOf(shape).some((member) => {
    if (isStructured(member)) return isText || hasTypeOf(member, value)
    const converted = scalarConverterOf(member)(value, isText)
    return converted === undefined || hasTypeOf(member, converted)
  })
}

/** The first member with the lowest costs, compared from the left. */
function best<Member>(members: readonly Member[], costsOf: (member: Member) => number[]): Member {
  if (members.length === 1) return members[0] as Member
  const ranked = members.map((member) => ({ member, costs: costsOf(member) }))
  ranked.sort((a, b) => a.costs.map((cost, index) => cost - (b.costs[index] ?? 0)).find(Boolean) ?? 0)
  return ranked[0]?.member as Member
}
