/** Makes Excel read the file as UTF-8. */
export const BYTE_ORDER_MARK = '\uFEFF'

// A spreadsheet runs a cell that starts with one of these, quoted or not. Some also take the full-width forms.
const FORMULA_START = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/
// Where the list separator is a semicolon, a spreadsheet starts a new cell after each one, in spite of the quotes.
const FORMULA_AFTER_SEMICOLON = /;(?=[\s"]*[=+\-@＝＋－＠])/g

export function csvRow(cells: readonly (string | number)[]): string {
  return `${cells.map(csvCell).join(',')}\r\n`
}

function csvCell(value: string | number): string {
  const text = String(value).replace(FORMULA_AFTER_SEMICOLON, ";'")
  const inert = FORMULA_START.test(text) ? `'${text}` : text
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}
