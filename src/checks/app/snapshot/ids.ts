// Document ids: base 32 of a table's number, 16 bytes and a checksum.
const alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
const digits = new Map([...alphabet].map((letter, digit) => [letter, digit]));

/** Undefined for text that is no id. */
export function tableNumberOf(text: string): number | undefined {
  if (text.length < 31 || text.length > 37) return undefined;
  const bytes: number[] = [];
  let [pending, bits] = [0, 0];
  for (const letter of text) {
    const digit = digits.get(letter);
    if (digit === undefined) return undefined;
    pending = (pending << 5) | digit;
    bits += 5;
    if (bits < 8) continue;
    bits -= 8;
    bytes.push(pending >> bits);
    pending &= (1 << bits) - 1;
  }
  const length = bytes.findIndex((byte) => byte < 128) + 1;
  if (pending !== 0 || bits >= 5 || bytes.length !== length + 18) return undefined;
  let [sum, sumOfSums] = [0, 0];
  for (const byte of bytes.slice(0, -2)) {
    sum = (sum + byte) % 256;
    sumOfSums = (sumOfSums + sum) % 256;
  }
  if (bytes.at(-2) !== sum || bytes.at(-1) !== sumOfSums) return undefined;
  return bytes.slice(0, length).reduceRight((number, byte) => number * 128 + (byte % 128), 0);
}
