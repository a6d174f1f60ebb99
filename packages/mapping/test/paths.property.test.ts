import { comparePathPatterns, compilePathPattern } from '@pergola/core'
import mapping from '@pergola/mapping'
import fc from 'fast-check'
import Fastify from 'fastify'
import { describe, expect, it } from 'vitest'
import { fuzzSettings } from '../../../test/support/fuzz.js'

const { numRuns, seed } = fuzzSettings(150, 1)
const timeout = 60_000 + numRuns * 500

const TEXT = ['a', 'b', 'A', '/', '/', '/', '.', ':', '(', '%', 'é', '🌿']
const text = (maxLength: number) => fc.string({ unit: fc.constantFrom(...TEXT), maxLength })

/** A pattern as its pieces, with variables numbered and no two stars side by side. */
const piecesOf = (extra: string[]) =>
  fc
    .array(fc.constantFrom(...TEXT, '/{}', '/{}', '/a', '{}', '{_}', '*', '**', '/**', ...extra), { maxLength: 5 })
    .map((drawn) =>
      ['/', ...drawn]
        .join('')
        .replace(/\*{3,}/g, '**')
        .replace(/^\/\/(?=.)/, '/'),
    )
    .map((source) => source.match(/\{_?\}|\*+|.\??/gu).map((piece, index) => piece.replace('{', `{v${index}`)))

/** The manual's rules, as a regular expression. */
function referenceMatch(pieces: string[], path: string, flags = '') {
  const parts = pieces.map((piece) => {
    if (piece.startsWith('{')) return `(?<${piece.slice(1, -1)}>${piece.endsWith('_}') ? '.+' : '[^/]+'})`
    return { '*': '[^/]*', '**': '.*' }[piece] ?? piece.replace(/[.(]/, '\\$&')
  })
  const match = new RegExp(`^${parts.join('')}$`, `su${flags}`).exec(path)
  return match ? { ...match.groups } : undefined
}

/** A path made from a pattern, which often matches it and often just misses. */
function pathNear(pieces: string[], fillers: string[]) {
  const fill = (piece: string, index: number) => {
    const filler = fillers[index % fillers.length]
    if (piece.endsWith('?')) return filler.length % 2 === 0 ? piece.slice(0, -1) : ''
    return /^[{*]/.test(piece) ? filler : piece
  }
  return pieces.map(fill).join('').replace(/^\/?/, '/')
}

const fillers = fc.array(text(3), { minLength: 1, maxLength: 4 })

async function serve(routerOptions: object, declare: (app) => void, check: (app) => Promise<void>) {
  const app = Fastify({ routerOptions })
  try {
    await app.register(mapping)
    declare(app)
    await app.ready()
    await check(app)
  } finally {
    await app.close()
  }
}

// `inject` reads its URL as a browser would, and would resolve `/./` and take `//a` for a host.
const survivesInject = (path: string) => !/^\/\/|\/\.{1,2}(?:\/|$)/.test(path)

describe('path patterns', { timeout }, () => {
  it('match as the reference does', () => {
    const property = fc.property(piecesOf(['a?', '/?']), fillers, (pieces, fill) => {
      const path = pathNear(pieces, fill)
      const variables = compilePathPattern(pieces.join('')).match(path)
      expect(variables && { ...variables }).toEqual(referenceMatch(pieces, path))
    })
    fc.assert(property, { numRuns: numRuns * 20, seed })
  })

  it('of any text are routed or refused with a code', async () => {
    const source = fc.string({ unit: fc.constantFrom(...TEXT, ...'{}*?_-)\\$#; \0\n', '{x}', '{y_}'), maxLength: 10 })
    const property = fc.asyncProperty(source, async (pattern) => {
      const outcome = await serve(
        {},
        (app) => app.mapping(pattern, { method: 'GET' }, () => ''),
        async (app) => expect([200, 404]).toContain((await app.inject('/a')).statusCode),
      ).catch((error) => error.code ?? error)
      expect([undefined, 'PGL_CORE_BAD_PATTERN']).toContain(outcome)
    })
    await fc.assert(property, { numRuns, seed })
  })

  it('match alone through the router as the reference does', async () => {
    const property = fc.asyncProperty(piecesOf(['a?', '/?']), fc.array(fillers), async (pieces, fills) => {
      const declare = (app) => app.mapping(pieces.join(''), { method: 'GET' }, (request) => request.params)
      await serve({}, declare, async (app) => {
        for (const path of fills.map((fill) => pathNear(pieces, fill)).filter(survivesInject)) {
          const response = await app.inject(encodeURI(path))
          expect(response.statusCode === 404 ? undefined : response.json(), path).toEqual(referenceMatch(pieces, path))
        }
      })
    })
    await fc.assert(property, { numRuns, seed })
  })

  it('give a request to the most specific that has its method, else 405, else 404', async () => {
    const route = fc.record({ pieces: piecesOf([]), method: fc.constantFrom('GET', 'GET', 'GET', 'POST') })
    const settings = fc.record({
      caseSensitive: fc.boolean(),
      ignoreTrailingSlash: fc.boolean(),
      compile: fc.boolean(),
    })
    const inputs = [
      fc.array(route, { minLength: 2, maxLength: 10 }),
      fc.array(fillers, { maxLength: 3 }),
      settings,
    ] as const
    const property = fc.asyncProperty(...inputs, async (drawn, fills, options) => {
      const trim = <T>(parts: T[]) =>
        options.ignoreTrailingSlash && parts.length > 1 && parts.at(-1) === '/' ? parts.slice(0, -1) : parts
      const compiled = drawn.map(({ pieces, method }) => ({
        source: pieces.join(''),
        method,
        pieces: trim(pieces),
        pattern: compilePathPattern(trim(pieces).join(''), options),
      }))
      const routes = [...new Map(compiled.map((one) => [one.method + one.pattern.shape, one])).values()]
      const ranked = routes.toSorted((a, b) => comparePathPatterns(a.pattern, b.pattern))
      const paths = routes.flatMap(({ pieces }) => [[''], ['a'], ...fills].map((fill) => pathNear(pieces, fill)))

      function expected(path: string) {
        const match = ({ pieces }) => referenceMatch(pieces, trim([...path]).join(''), options.caseSensitive ? '' : 'i')
        const winner = ranked.find((one) => one.method === 'GET' && match(one))
        return winner ? [winner.source, match(winner)] : ranked.some(match) ? 405 : 404
      }
      function declare(app) {
        for (const { source, method } of routes) app.mapping(source, { method }, (request) => [source, request.params])
      }
      await serve(options, declare, async (app) => {
        for (const path of new Set(paths.filter(survivesInject))) {
          const response = await app.inject(encodeURI(path))
          expect(response.statusCode === 200 ? response.json() : response.statusCode, path).toEqual(expected(path))
        }
      })
    })
    await fc.assert(property, { numRuns, seed })
  })
})
