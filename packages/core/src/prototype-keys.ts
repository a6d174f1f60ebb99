/** Whether JSON text needs the slower parser that looks for `__proto__` and `prototype`: a key is spelled out or escaped. */
export function mayHavePrototypeKey(json: string): boolean {
  return json.includes('proto') || json.includes('\\u00')
}
