import { type Fragment, kFragment } from './fragment.js'
import type { Syntax } from './syntax.js'

/** SQL that may stand where a value does: the result of `raw()`, or a query as a subquery. */
export abstract class Expression {
  // Without a member, the published type would accept any value.
  declare private readonly isExpression: true

  /** @internal */
  abstract [kFragment](syntax: Syntax): Fragment
}

/** SQL written by the programmer. Made by `raw()`. */
export class Raw extends Expression {
  readonly #text: string
  readonly #args: readonly unknown[]

  constructor(text: string, args: readonly unknown[]) {
    super()
    this.#text = text
    this.#args = args
  }

  /** @internal */
  [kFragment](syntax: Syntax): Fragment {
    return syntax.bind(this.#text, this.#args)
  }
}

/** Marks text as SQL where a value is expected: `raw('NOW()')`, `raw('price * ?', rate)`. Never give it user input. */
export function raw(text: string, ...args: unknown[]): Raw {
  return new Raw(text, args)
}
