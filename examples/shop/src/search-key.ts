/** Text without case and accents, since each database has its own idea of whether "cafe" finds "Café". */
export function searchKey(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|\p{Cc}/gu, '')
    .trim()
}
