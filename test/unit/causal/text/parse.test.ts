import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dotToGraphText } from '../../../../src/causal/text/dot';
import { parseGraph } from '../../../../src/causal/text/parse';
import { unknownColumns } from '../../../../src/causal/text/unknown-columns';

const SIGNS = { cause: '>', confounded: '<>', mutual: '-' };
const edgesOf = (text) =>
  parseGraph(text)
    .edges.map(({ from, to, kind, unsettled }) => from + SIGNS[kind] + to + (unsettled ? '?' : ''))
    .join(' ');
const marked = (text, problems) => problems.map(({ range }) => text.slice(range.start, range.end));

describe('parseGraph', () => {
  it.each([
    ['', ''],
    ['\uFEFF# nothing yet\n', ''],
    ['dag{a->b<-c<->d--e}', 'a>b c>b c<>d d-e'],
    ['strict pdag G { a -> b; b -> c;; }', 'a>b b>c'],
    ['dag { {a, b} -> c -> {d e} }', 'a>c b>c c>d c>e'],
    ['dag { x -> {a -> b} }', 'x>a x>b a>b'],
    ['dag { größe -> 年龄 -> hours-per-week->x.1 }', 'größe>年龄 年龄>hours-per-week hours-per-week>x.1'],
    [String.raw`dag { "say \"a\" # {" -> "C:\dir" }`, String.raw`say "a" # {>C:\dir`],
    ['dag { a /* -> x */ -> // y\n b # -> z\n }', 'a>b'],
    ['dag { a -> b [unsettled] b -> c [beta=-.5] a <-> c c <-> a }', 'a>b? b>c a<>c'],
  ])('reads %j', (text, edges) => {
    expect(parseGraph(text).problems).toEqual([]);
    expect(edgesOf(text)).toBe(edges);
  });

  it('reads attributes as dagitty.net writes them', () => {
    const text = String.raw`dag {
bb="-3,-0.5,2,1.2"
graph [bb="0,0,1,1"]
E [exposure,pos="-2.200,1.597"]
U [latent,pos="0.5,-1"]
size [columns="width, height\, cm"]
U -> E [pos="0.1,0.2"]
}`;
    const { nodes, problems } = parseGraph(text);
    expect(problems).toEqual([]);
    expect(nodes).toMatchObject([
      { name: 'E', latent: false, position: { x: -2.2, y: 1.597 } },
      { name: 'U', latent: true, position: { x: 0.5, y: -1 } },
      { name: 'size', columns: ['width', 'height, cm'] },
    ]);
    expect(nodes[0].ranges.map(({ start, end }) => text.slice(start, end))).toEqual(['E', 'E']);
  });

  it.each([
    ['a > b', '>'],
    ['a => b', '>'],
    ['a -> -> b', '->'],
    ['a → {b c}', '→'],
    ['“a b” -> c', '“'],
    ['"a -> b', '"a -> b'],
    ['a [pos="1,2]', '"1,2]'],
    ['a latent]', ']'],
    ['a [pos="1"]', 'pos="1"'],
    ['a [columns=""]', 'columns=""'],
    ['{a b -> c', '{'],
    ['a b} -> c', '}'],
    ['{a ? b} -> c', '?'],
    ['a -> a', 'a -> a'],
    ['a -> b -> c -> a', 'c -> a'],
    ['a -> b a -- b', 'a -- b'],
    ['g [columns="a,b"] h [columns="b"]', 'h'],
  ])('gives one problem for %j and reads on', (line, fault) => {
    const text = `dag {\n p -> q\n ${line}\n r -> s\n}`;
    expect(marked(text, parseGraph(text).problems)).toEqual([fault]);
    expect(edgesOf(text)).toMatch(/^p>q.* r>s$/);
  });

  it.each([
    'dga { a -> b }',
    'a -> b',
    'dag a -> b }',
    'dag { a -> b',
    'dag { a -> b } c',
    'pag { a -> b }',
    'dag { a -> b /* }',
    'dag { a -> b -> }',
    'dag { a -> b [x }',
  ])('gives one problem for %j', (text) => {
    expect(parseGraph(text).problems).toHaveLength(1);
    expect(edgesOf(text)).toBe('a>b');
  });

  it('shows the cycle', () => {
    expect(parseGraph('dag { a -> b -> c -> a }').problems[0].message).toContain('"c" -> "a" -> "b" -> "c"');
  });

  it('never throws', () => {
    const piece = fc.constantFrom(
      ...'{}[];,="\\#\n ab',
      'dag {',
      '->',
      '<-',
      '/*',
      '*/',
      'graph',
      'strict',
      'pos',
    );
    const property = fc.property(fc.string({ unit: piece, size: 'medium' }), (text) =>
      parseGraph(text).problems.every(({ range }) => range.start <= range.end && range.end <= text.length),
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
    expect(parseGraph(`dag ${'{'.repeat(50_000)}`).problems).toHaveLength(1);
  });
});

describe('dotToGraphText', () => {
  it.each([
    ['digraph { a -> b -> {c d}; a -> d [dir=both]; a -> e [dir=back] }', 'a>b b>c b>d a<>d e>a'],
    ['\uFEFFgraph {\r\n a -- b; b -- c [dir=forward] }', 'a-b b>c'],
    ['digraph { subgraph s { edge [dir=none]; a -> b } b:n -> c; a -> c [style=invis] }', 'a-b b>c'],
    [
      'digraph { 0 [label="my age"]; 1 [label=x]; 2 [label=x]; 3 [label=<<b>y</b>>]; 0 -> 1; 2 -> 3 }',
      'my age>1 2>3',
    ],
    ['// made by hand\ndigraph { "say \\"a\\"" -> größe }', 'say "a">größe'],
  ])('imports %j', (dot, edges) => expect(edgesOf(dotToGraphText(dot))).toBe(edges));

  it('keeps positions, and an id that is a column', () => {
    const text = dotToGraphText('digraph { age [label="Age in years", pos="1,2!"] }', {
      columnNames: ['age'],
    });
    expect(text).toBe('dag {\n  age [pos="1,-2"]\n}\n');
  });

  it('names the line of an error', () => {
    expect(() => dotToGraphText('digraph {\n a -> subgraph {b c} }')).toThrow(/line 2: an edge ends/);
    expect(() => dotToGraphText('digraph {\n a -> b\n a -> ;\n}')).toThrow(/line 3/);
  });
});

it('unknownColumns suggests the nearest name', () => {
  const text = 'dag { u [latent] g [columns="age,incmoe"] Hours_Per_Week -> colour -> zzz }';
  const problems = unknownColumns(parseGraph(text), ['age', 'income', 'hours-per-week'], ['colour']);
  expect(marked(text, problems)).toEqual(['g', 'Hours_Per_Week', 'zzz']);
  expect(problems.map(({ message }) => message.split('. ')[1])).toEqual([
    'Did you mean "income"?',
    'Did you mean "hours-per-week"?',
    'Correct it, or mark it [latent].',
  ]);
});
