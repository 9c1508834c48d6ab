/** A first look into a workbook, for what the library that reads it would spend or pass over without a word. */
import { inflateRawSync } from 'node:zlib';
import { sum } from '../../math/vectors';
import { checkLimit } from '../../protocol/limits';
import { quote } from '../../protocol/words';

const DIRECTORY_END = 'PK\x05\x06';
/** Stands in a field whose value is in the entry's Zip64 record. */
const ELSEWHERE = 0xffffffff;
const STORED = 0;
const LAST_EXCEL_ROW = 1 << 20;

/** A row, or a cell with content. */
const PLACE = /<(?:\w+:)?(?:row\s[^<>]*?\br="(\d+)"|c\s[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!\/)>)/g;
/** A program that writes formulas seldom works them out. Only a formula for text may give nothing. */
const FORMULA_WITHOUT_RESULT = /<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*<\/f>(?:<v ?\/>|<v><\/v>)?<\/c>/;

interface Part {
  size: number;
  unpack: () => Buffer;
}

/** The XML files in a zip archive, by its central directory. Throws where that is damaged. */
function* partsOf(zip: Buffer): Iterable<Part> {
  const end = zip.lastIndexOf(DIRECTORY_END, -1, 'latin1');
  if (end < 0) throw new Error('it has no list of contents');
  let at = zip.readUInt32LE(end + 16);
  if (at === ELSEWHERE) at = Number(zip.readBigUInt64LE(Number(zip.readBigUInt64LE(end - 12)) + 48));
  while (zip.toString('latin1', at, at + 4) === 'PK\x01\x02') {
    const method = zip.readUInt16LE(at + 10);
    const extra = at + 46 + zip.readUInt16LE(at + 28);
    let wide = extra - 4;
    const [size, packedSize, header] = [24, 20, 42].map((field) => {
      const value = zip.readUInt32LE(at + field);
      return value === ELSEWHERE ? Number(zip.readBigUInt64LE((wide += 8))) : value;
    });
    const unpack = (): Buffer => {
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      const packed = zip.subarray(start, start + packedSize);
      return method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    };
    if (/\.(xml|rels)$/.test(zip.toString('latin1', at + 46, extra))) yield { size, unpack };
    at = extra + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
}

/** The library fills the whole rectangle up to the last cell. */
function areaOf(xml: string): number {
  let height = 0;
  let lastColumn = '';
  for (const [, emptyRow, column = '', row = '0'] of xml.matchAll(PLACE)) {
    if (Number(emptyRow ?? row) > LAST_EXCEL_ROW) throw new Error('a row lies below the end of its sheet');
    height = Math.max(height, Number(row));
    if (column.length > lastColumn.length || (column.length === lastColumn.length && column > lastColumn))
      lastColumn = column;
  }
  return height * [...lastColumn].reduce((width, letter) => 26 * width + parseInt(letter, 36) - 9, 0);
}

/** Refuses a workbook that is past the limits, and returns warnings about any other. */
export function surveyWorkbook(name: string, bytes: Buffer): string[] {
  const parts = [...partsOf(bytes)];
  checkLimit('workbook', sum(parts.map(({ size }) => size)), `${quote(name)} unpacks to`);
  let area = 0;
  let lacksResults = false;
  for (const { unpack } of parts) {
    const xml = unpack().toString('latin1');
    area += areaOf(xml);
    checkLimit('sheetCells', area, `The sheets of ${quote(name)} span`);
    lacksResults ||= xml.includes('</f>') && FORMULA_WITHOUT_RESULT.test(xml);
  }
  if (!lacksResults) return [];
  return [
    `${quote(name)} has formulas without results, which were read as missing. ` +
      'Open it in a spreadsheet program and save it again.',
  ];
}
