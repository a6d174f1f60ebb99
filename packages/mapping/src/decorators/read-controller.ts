import { isAction } from '@pergola/core'
import { HTTP_OPTIONS, type WrittenMapping } from '../declaration.js'
import { BadTarget } from '../errors.js'
import { type MappingOptions, mergeOptions } from '../mapping-options.js'
import { type ClassAnnotations, lineageOf, type MemberAnnotations } from './metadata.js'

type Method = NonNullable<MappingOptions['method']>

/** What the decorators of an instance's class and its ancestors declare. */
export function readController(
  instance: object,
  defaultMethod: Method,
): { name: string; path: string; mappings: WrittenMapping[] } {
  const name = instance.constructor?.name || 'An anonymous class'
  const lineage = lineageOf(instance.constructor)
  const members = inheritMembers(lineage)
  if (members.length === 0) throw new BadTarget(name, 'it has no member with @Mapping, @Get or the like')
  const { path, options: shared } = readClass(name, lineage)

  const mappings = members.flatMap((member) => {
    const origin = (): string => `${name}.${member.name}`
    if (member.routes.length + member.methods.length === 0)
      throw new BadTarget(origin(), 'add @Mapping, @Get or the like')
    const value = member.read(instance)
    if (typeof value !== 'function' && !isAction(value))
      throw new BadTarget(origin(), 'it must be a function or an action()')
    const target = typeof value === 'function' ? value.bind(instance) : value
    return (member.routes.length > 0 ? member.routes : [{ path: '', options: {} as MappingOptions }]).map((route) => {
      const methods = [route.options.method ?? [], member.methods].flat()
      const own = { ...member.options, ...route.options, ...(methods.length > 0 && { method: methods }) }
      const options = mergeOptions(sharedWith(own.method ?? shared.method ?? defaultMethod, shared), own)
      return { path: route.path, options, target, origin }
    })
  })
  return { name, path, mappings }
}

/** The nearest class with a path gives it. Options add up, so that a subclass cannot lose its base's guards. */
function readClass(name: string, lineage: readonly ClassAnnotations[]): { path: string; options: MappingOptions } {
  let path = ''
  let options: MappingOptions = {}
  for (const annotations of lineage) {
    const paths = annotations.routes.map((route) => route.path)
    if (paths.filter(Boolean).length > 1) throw new BadTarget(name, `a class has one path, not ${paths.join(' and ')}`)
    if (paths.length > 0) path = paths.join('')
    options = [annotations, ...annotations.routes].reduce((sum, part) => mergeOptions(sum, part.options), options)
  }
  return { path, options }
}

/** A member decorated again with a path starts afresh; without one, it changes only what it names. */
function inheritMembers(lineage: readonly ClassAnnotations[]): MemberAnnotations[] {
  const members = new Map<unknown, MemberAnnotations>()
  for (const [key, own] of lineage.flatMap((annotations) => [...annotations.members])) {
    // A private member overrides nothing.
    const identity = own.name.startsWith('#') ? own : key
    const base = members.get(identity)
    if (base === undefined || own.routes.length > 0) {
      members.set(identity, own)
      continue
    }
    const hasMethods = own.methods.length > 0
    const routes = base.routes.map(({ path, options }) => ({
      path,
      options: { ...options, ...own.options, ...(hasMethods && { method: undefined }) },
    }))
    const methods = hasMethods ? own.methods : base.methods
    members.set(identity, { ...own, routes, methods, options: { ...base.options, ...own.options } })
  }
  return [...members.values()]
}

/** A class's content types are for its HTTP members, and no mistake on the others. */
function sharedWith(method: Method, shared: MappingOptions): MappingOptions {
  if ([method].flat().some((name) => !/^(?:MESSAGE|WEBSOCKET)$/i.test(name))) return shared
  return { ...shared, ...Object.fromEntries(HTTP_OPTIONS.map((name) => [name, undefined])) }
}
