import path from 'node:path';

/** A file's name, with as many of its folders as tell it from the others: `north/loans.csv`. */
export function distinctName(file: string, others: string[]): string {
  const ending = (name: string, parts: number): string => name.split(path.sep).slice(-parts).join('/');
  const rivals = others.filter((other) => other !== file);
  let parts = 1;
  while (rivals.some((other) => ending(other, parts) === ending(file, parts))) parts++;
  return ending(file, parts);
}
