import { comparePathPatterns, compilePathPattern, joinPathPatterns } from '@pergola/core'
import { describe, expect, it } from 'vitest'

const match = (pattern: string, path: string) => {
  const variables = compilePathPattern(pattern).match(path)
  return variables && { ...variables }
}

describe('path patterns', () => {
  it.each([
    ['/shop/{sku}', '/shop/A-1', { sku: 'A-1' }],
    ['/shop/{sku}', '/shop/', undefined],
    ['/shop/{sku}', '/shop/a/b', undefined],
    ['/docs/{rest_}', '/docs/a/b.md', { rest_: 'a/b.md' }],
    ['/{from}-{to}', '/a-b-c', { from: 'a-b', to: 'c' }],
    ['/v{n}/*.css', '/v2/.css', { n: '2' }],
    ['/x/**/{leaf}', '/x/1/2/3', { leaf: '3' }],
    ['/x/**/y', '/x/y', undefined],
    ['/items?/?', '/item', {}],
    ['/items?/?', '/items/', {}],
    ['/a:b(c).{', '/a:b(c).{', {}],
    ['/a.b', '/aXb', undefined],
    ['/Shop', '/shop', undefined],
    ['/{a}{b}', '/🌿🌱', { a: '🌿', b: '🌱' }],
    ['/{a}{b}', '/🌿', undefined],
  ])('%s on %s gives %o', (pattern, path, variables) => {
    expect(match(pattern, path)).toEqual(variables)
  })

  it('can ignore the case of literals, and keeps that of variables', () => {
    expect(compilePathPattern('/Über/{name}', { caseSensitive: false }).match('/üBER/İzmir')?.name).toBe('İzmir')
  })

  it.each(['/{id:\\d+}', '/{}', '/{a}/{a}', '/{a}?', '?'])('refuses %s', (pattern) => {
    expect(() => compilePathPattern(pattern)).toThrow(expect.objectContaining({ code: 'PGL_CORE_BAD_PATTERN' }))
  })

  it('sorts the most specific first', () => {
    const sorted = ['/a/b', '/a/b?', '/a/{x}.json', '/a/{x}', '/a/*', '/a/{x_}', '/a/**/z', '/a/**', '/{x}/b', '/**']
    const patterns = sorted.toReversed().map((source) => compilePathPattern(source))
    expect(patterns.sort(comparePathPatterns).map(({ source }) => source)).toEqual(sorted)
  })

  it.each([
    ['/user', '', '/user'],
    ['user', '/', '/user/'],
    ['/user/', 'list', '/user/list'],
    ['/user', '/?', '/user/?'],
    ['', '', '/'],
    ['', 'user', '/user'],
  ])('joins %j and %j to %s', (prefix, path, joined) => {
    expect(joinPathPatterns(prefix, path)).toBe(joined)
  })
})
