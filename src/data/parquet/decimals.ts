/** The library rounds a decimal twice, so 13300 with 18 places would come out as 13299.999999999998. */
import type { SchemaElement } from 'hyparquet';

/** Makes the library hand out a decimal column's whole numbers, and returns what turns them into its values. */
export function takeOverDecimals(element: SchemaElement): ((cell: unknown) => number | null) | undefined {
  // Bytes of no fixed length would be taken for text. Few programs store decimals that way.
  const isFlat = element.repetition_type !== 'REPEATED' && element.type !== 'BYTE_ARRAY';
  if (element.converted_type !== 'DECIMAL' || !isFlat) return undefined;
  const { scale = 0 } = element;
  element.converted_type = element.logical_type = undefined;
  return (cell) => {
    if (cell === null || cell === undefined) return null;
    const whole = cell instanceof Uint8Array ? signedOf(cell) : (cell as number | bigint);
    return Number(`${whole}e${-scale}`);
  };
}

/** Big-endian, in two's complement. */
function signedOf(bytes: Uint8Array): bigint {
  const hex = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${hex}`));
}
