import { openRegistries, type Registries } from '@pergola/core'
import { FormatRegistry, TypeRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export const { findFormat, findCustomKind }: Registries = openRegistries(
  { FormatRegistry, TypeRegistry },
  fullFormats,
  import.meta.url,
)
