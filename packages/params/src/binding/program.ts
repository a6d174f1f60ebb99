/** The only way in which text enters generated code. */
export function quote(text: string): string {
  return JSON.stringify(text)
}

/** Collects generated functions and the values they use, and compiles them together. */
export class Program {
  readonly #names = new Map<unknown, string>()
  readonly #functions: string[] = []
  #count = 0

  /** The identifier by which the code refers to a value. */
  use(value: unknown): string {
    let name = this.#names.get(value)
    if (name === undefined) {
      name = `used${this.#names.size}`
      this.#names.set(value, name)
    }
    return name
  }

  newName(stem: string): string {
    return `${stem}${this.#count++}`
  }

  define(name: string, parameters: string, lines: readonly string[]): void {
    this.#functions.push(`function ${name}(${parameters}) {\n${lines.join('\n')}\n}`)
  }

  /** Gives the value of `expression`, which can name the functions. */
  compile<Result>(expression: string): Result {
    const source = `'use strict'\n${this.#functions.join('\n')}\nreturn ${expression}`
    return new Function(...this.#names.values(), source)(...this.#names.keys())
  }
}
