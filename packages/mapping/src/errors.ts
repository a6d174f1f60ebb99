import { defineError } from '@pergola/core'

// At boot

export const BadOption = defineError<[place: string, option: string, rule: string]>(
  'PGL_MAPPING_BAD_OPTION',
  '%s: the option "%s" %s',
)

export const BadTarget = defineError<[place: string, reason: string]>('PGL_MAPPING_BAD_TARGET', '%s: %s')

export const BadDecorator = defineError<[name: string, reason: string]>('PGL_MAPPING_BAD_DECORATOR', '@%s %s')

export const BadPrefix = defineError<[place: string, prefix: string]>(
  'PGL_MAPPING_BAD_PREFIX',
  '%s cannot be routed under the prefix "%s". Move the part of the prefix that Fastify cannot express into the path of each mapping',
)

export const Duplicate = defineError<[method: string, first: string, second: string]>(
  'PGL_MAPPING_DUPLICATE',
  'Two mappings answer %s on the same path: %s and %s. Change the path or the methods of one',
)

export const WebSocketMissing = defineError<[place: string]>(
  'PGL_MAPPING_WEBSOCKET_MISSING',
  '%s needs @fastify/websocket. Install it (npm install @fastify/websocket) and call `await app.register(websocket)` before the mapping',
)

// On a request

export const FileNotFound = defineError('PGL_MAPPING_FILE_NOT_FOUND', 'The file does not exist', 404)

export const MethodNotAllowed = defineError<[method: string, allowed: string]>(
  'PGL_MAPPING_METHOD_NOT_ALLOWED',
  'This path does not take %s. It takes %s',
  405,
)

export const PreconditionFailed = defineError('PGL_MAPPING_PRECONDITION_FAILED', 'The file has changed', 412)

export const SegmentTooLong = defineError<[limit: number]>(
  'PGL_MAPPING_SEGMENT_TOO_LONG',
  'A path variable is longer than %s characters',
  414,
)

export const UnsupportedMediaType = defineError<[sent: string, rule: string]>(
  'PGL_MAPPING_UNSUPPORTED_MEDIA_TYPE',
  'The body has %s, but this path takes %s',
  415,
)

export const RangeNotSatisfiable = defineError(
  'PGL_MAPPING_RANGE_NOT_SATISFIABLE',
  'The range lies outside the file',
  416,
)

export const FileUnreadable = defineError('PGL_MAPPING_FILE_UNREADABLE', 'The file cannot be read')

export const NotRendered = defineError<[className: string]>(
  'PGL_MAPPING_NOT_RENDERED',
  'A %s is not data. Return it, by itself, from an HTTP mapping',
)

export const ViewMissing = defineError<[property: string]>(
  'PGL_MAPPING_VIEW_MISSING',
  'A ModelAndView needs reply.%s. Register @fastify/view in the scope of the mapping',
)
