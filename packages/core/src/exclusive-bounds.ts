type Keywords = Record<string, unknown>

/**
 * Says a schema's own exclusive bounds in other keywords, for OpenAPI: `exclusiveMinimum` is a flag in 3.0 and a number
 * in 3.1, and a route cannot know which version will show it.
 */
export function withInclusiveBounds({ exclusiveMinimum, exclusiveMaximum, ...schema }: Keywords): Keywords {
  const excluded: number[] = []
  for (const [bound, inclusive, step, tighter] of [
    [exclusiveMinimum, 'minimum', 1, Math.max],
    [exclusiveMaximum, 'maximum', -1, Math.min],
  ] as const) {
    if (bound === undefined) continue
    const limit = Number(bound)
    const canStep = schema.type === 'integer' && Number.isInteger(limit)
    schema[inclusive] = tighter(canStep ? limit + step : limit, Number(schema[inclusive] ?? limit))
    if (!canStep) excluded.push(limit)
  }
  return excluded.length === 0 || schema.not !== undefined ? schema : { ...schema, not: { enum: excluded } }
}
