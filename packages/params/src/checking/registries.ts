import { commonJsCopyOf, type Format, resolveFormat } from '@pergola/core'
import { FormatRegistry, TypeRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

const commonJs = commonJsCopyOf<typeof import('@sinclair/typebox')>('@sinclair/typebox', import.meta.url)

export function findFormat(name: string): Format | undefined {
  return resolveFormat(name, FormatRegistry.Get(name) ?? commonJs()?.FormatRegistry.Get(name), fullFormats)
}

export function findCustomKind(
  kind: string | undefined,
): TypeRegistry.TypeRegistryValidationFunction<unknown> | undefined {
  return kind === undefined ? undefined : (TypeRegistry.Get(kind) ?? commonJs()?.TypeRegistry.Get(kind))
}
