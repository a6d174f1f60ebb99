import { LRUCache } from 'lru-cache'

/** One connection's prepared statements by their text, or `undefined` when none are kept. */
export function createStatementCache<Prepared extends object | string>(
  size: number,
  close?: (statement: Prepared) => void,
): LRUCache<string, Prepared> | undefined {
  return size === 0 ? undefined : new LRUCache({ max: size, dispose: close })
}
