import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyGraphEdit } from '../../../../src/causal/text/edit';
import { parseGraph } from '../../../../src/causal/text/parse';
import { InputError } from '../../../../src/protocol/errors';
import { CycleError, edgeKey, graphEditSchema } from '../../../../src/protocol/graph';

const arrow = (type, from, to, more = {}) => ({ type, from, to, kind: 'cause', ...more });
const move = (name, x, y) => ({ type: 'moveNodes', nodes: [{ name, position: { x, y } }] });
const group = (name, ...members) => ({ type: 'group', name, members });

describe('the text after an edit', () => {
  it.each([
    ['', arrow('addEdge', 'a', 'b c'), 'dag {\n  a -> "b c"\n}\n'],
    ['# mine', arrow('addEdge', 'a', 'b'), '# mine\ndag {\n  a -> b\n}\n'],
    ['dag {}', arrow('addEdge', 'a', 'b'), 'dag {\n  a -> b\n}'],
    [
      'dag {\r\n\ta -> b; # why\r\n}',
      arrow('addEdge', 'b', 'c'),
      'dag {\r\n\ta -> b; # why\r\n\tb -> c;\r\n}',
    ],
    ['dag { a->b }', arrow('addEdge', 'a', 'b', { kind: 'mutual' }), 'dag { a--b }'],
    ['dag {\na -> b\n}', arrow('addEdge', 'a', 'b', { kind: 'confounded' }), 'dag {\na -> b\na <-> b\n}'],
    ['dag {\n a\n b\n a -> b\n}', arrow('removeEdge', 'a', 'b'), 'dag {\n a\n b\n}'],
    ['dag {\n a -> b # why\n}', arrow('removeEdge', 'a', 'b'), 'dag {\n a\n b # why\n}'],
    ['dag { a -> b -> c -> d }', arrow('removeEdge', 'b', 'c'), 'dag { a -> b; c -> d }'],
    ['dag { b {a b d} -> c }', arrow('removeEdge', 'b', 'c'), 'dag { b {a d} -> c }'],
    ['dag { {a b} -> {c d} }', arrow('removeEdge', 'a', 'c'), 'dag { b -> {c d}; a -> d }'],
    ['dag { a -> b -> c }', arrow('reverseEdge', 'b', 'c'), 'dag { a -> b <- c }'],
    ['dag { a -> b [unsettled] }', arrow('reverseEdge', 'a', 'b'), 'dag { a <- b }'],
    ['dag { a->b [unsettled, beta=2] }', arrow('settleEdge', 'a', 'b'), 'dag { a->b [beta=2] }'],
    ['dag { a [exposure, pos="0,0"] }', move('a', 1.23456, -2), 'dag { a [exposure, pos="1.235,-2"] }'],
    ['dag {\n a # x\n a -> b\n}', move('b', 1, 2), 'dag {\n a # x\n b [pos="1,2"]\n a -> b\n}'],
    ['dag {\n a -> b -> c\n}', { type: 'removeNode', name: 'a' }, 'dag {\n b -> c\n}'],
    ['dag {\n a -> c\n b -> c\n}', group('g', 'a', 'b'), 'dag {\n g -> c\n g [columns="a,b"]\n}'],
    [
      'dag {\n g [columns="a,b"]\n g -> c\n}',
      { type: 'ungroup', name: 'g' },
      'dag {\n a\n b\n {a b} -> c\n}',
    ],
  ])('%j with %j', (text, edit, expected) => {
    expect(applyGraphEdit(text, graphEditSchema.parse(edit))).toBe(expected);
  });

  it('refuses a cycle and shows it, starting with the new arrow', () => {
    expect(() => applyGraphEdit('dag { a -> b -> c }', arrow('addEdge', 'c', 'a'))).toThrow(
      expect.objectContaining({ cycle: ['c', 'a', 'b'] }),
    );
  });

  it('lets a batch pass through a cycle, and a graph with cycles be mended', () => {
    const edits = [arrow('addEdge', 'c', 'a'), arrow('removeEdge', 'a', 'b')];
    expect(parseGraph(applyGraphEdit('dag { a -> b -> c }', { type: 'batch', edits })).problems).toEqual([]);
    const mended = applyGraphEdit('dag { a -> b -> a  c -> d -> c }', arrow('removeEdge', 'b', 'a'));
    expect(parseGraph(mended).problems).toHaveLength(1);
  });

  it('leaves text with a syntax error alone', () => {
    expect(() => applyGraphEdit('dag {\n a > b }', move('a', 0, 0))).toThrow(/line 2/);
  });

  it('writes any name so that it reads back', () => {
    const name = fc.string({ minLength: 1, unit: fc.constantFrom(...'an ,"\\\n\r\t#é😀-') });
    const property = fc.property(fc.uniqueArray(name, { minLength: 2 }), ([first, ...members]) => {
      const { nodes, problems } = parseGraph(applyGraphEdit('', group(first, ...members)));
      expect([problems, nodes]).toMatchObject([[], [{ name: first, columns: members }]]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

const NAMES = ['a', 'b', 'c', 'd', 'é', 'x, y', 'f', 'g', 'h'];
const name = fc.constantFrom(...NAMES);
const word = name.map((text) => (text.includes(',') ? `"${text}"` : text));
const { statement } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: word.map((text) => [text]) },
    { weight: 1, arbitrary: fc.array(word, { maxLength: 3 }).map((words) => ['{', ...words, '}']) },
    { weight: 1, arbitrary: tie('statement').map((tokens) => ['{', ...tokens, '}']) },
  ),
  statement: fc.oneof(
    fc
      .tuple(
        word,
        fc.constantFrom('', '[ ]', '[ latent ]', '[ exposure , pos = "1,2" ]', '[ columns = "p,q" ]'),
      )
      .map(([text, attributes]) => [text, ...attributes.split(' ')]),
    fc
      .tuple(
        tie('term'),
        fc.array(fc.tuple(fc.constantFrom('->', '->', '<-', '<->', '--'), tie('term')), {
          minLength: 1,
          maxLength: 2,
        }),
        fc.constantFrom('', ';', '[ unsettled ]', '[ beta = -.5 , unsettled ] ;', '[ unsettled beta = 1 ]'),
      )
      .map(([first, links, attributes]) => [...first, ...links.flat(2), ...attributes.split(' ')]),
  ),
}));
const gap = fc.constantFrom(' ', ' ', ' ', '', '', '\n', '\n\t', ' # note@\n', '/* note@ */', '// note@\n  ');
const graphText = fc
  .tuple(fc.array(statement, { maxLength: 5 }), fc.infiniteStream(gap), fc.constantFrom('\n', '\r\n'))
  .map(([statements, gaps, lineBreak]) =>
    ['dag', '{\n', ...statements.flat().filter(Boolean), '}']
      .reduce((text, token, place) => {
        const space = gaps.next().value.replace('@', `${place}.`);
        return text + (space || (/[\wé]$/.test(text) && /^[\wé]/.test(token) ? ' ' : '')) + token;
      })
      .replaceAll('\n', lineBreak),
  );

function modelOf(text) {
  const { nodes, edges } = parseGraph(text);
  return {
    nodes: Object.fromEntries(
      nodes.map(({ name, latent, position, columns }) => [name, { latent, position, columns }]),
    ),
    edges: Object.fromEntries(edges.map((edge) => [edgeKey(edge), edge.unsettled])),
  };
}

/** The edit, done on plain objects. Returns false if it must be refused. */
function editModel({ nodes, edges }, edit) {
  const ensure = (node) => (nodes[node] ??= { latent: false });
  const key = (from, kind, to) => edgeKey({ from, kind, to });
  const put = (from, kind, to, unsettled) =>
    (edges[key(from, kind, to)] = unsettled && (edges[key(from, kind, to)] ?? true));
  const takeOut = (names) => {
    names.forEach((node) => delete nodes[node]);
    const taken = Object.entries(edges)
      .map(([text, unsettled]) => [...JSON.parse(text), unsettled])
      .filter(([from, , to]) => names.includes(from) || names.includes(to));
    taken.forEach(([from, kind, to]) => delete edges[key(from, kind, to)]);
    return taken;
  };
  const add = (from, kind, to, unsettled) => {
    for (const other of kind === 'mutual' ? ['cause', 'confounded'] : [kind, 'mutual'])
      for (const text of [key(from, other, to), key(to, other, from)]) delete edges[text];
    [from, to].forEach(ensure);
    edges[key(from, kind, to)] = kind === 'cause' && unsettled;
    return from !== to;
  };
  const { type, from, to, kind } = edit;
  if (type === 'addEdge') return add(from, kind, to, edit.unsettled);
  if (type === 'settleEdge') return key(from, 'cause', to) in edges && add(from, 'cause', to, false);
  if (type === 'reverseEdge') return key(from, 'cause', to) in edges && add(to, 'cause', from, false);
  if (type === 'removeEdge') delete edges[key(from, kind, to)];
  if (type === 'removeNode') takeOut([edit.name]);
  if (type === 'addNodes') ensure(edit.nodes[0].name);
  if (type === 'moveNodes') ensure(edit.nodes[0].name).position = edit.nodes[0].position;
  if (type === 'ungroup') {
    const columns = nodes[edit.name]?.columns;
    if (!columns) return false;
    const spread = (node) => (node === edit.name ? columns : [node]);
    for (const [from, kind, to, unsettled] of takeOut([edit.name]))
      for (const tail of spread(from)) for (const head of spread(to)) put(tail, kind, head, unsettled);
    columns.forEach(ensure);
  }
  if (type === 'group') {
    const { name, members } = edit;
    if ((nodes[name] && !members.includes(name)) || members.some((node) => nodes[node]?.latent)) return false;
    const columns = [...new Set(members.flatMap((node) => nodes[node]?.columns ?? node))];
    const position = members.map((node) => nodes[node]?.position).find(Boolean);
    const moved = takeOut(members).map((edge) => edge.map((part) => (members.includes(part) ? name : part)));
    for (const [from, kind, to, unsettled] of moved) if (from !== to) put(from, kind, to, unsettled);
    for (const [from, kind, to] of moved) if (kind === 'cause') delete edges[key(from, 'mutual', to)];
    nodes[name] = { latent: false, columns, position };
  }
  return true;
}

/** Whether an arrow that is not among `old` lies on a cycle. */
function hasNewCycle(edges, old) {
  const arrows = Object.keys(edges)
    .map((text) => JSON.parse(text))
    .filter(([, kind]) => kind === 'cause');
  return arrows.some((edge) => {
    const reached = new Set([edge[2]]);
    for (const node of reached) for (const [from, , to] of arrows) if (from === node) reached.add(to);
    return reached.has(edge[0]) && !(JSON.stringify(edge) in old);
  });
}

function editsFor(text) {
  const { edges } = parseGraph(text);
  const kind = fc.constantFrom('cause', 'confounded', 'mutual');
  const anyEdge = fc.record({ from: name, to: name, kind });
  const edge =
    edges.length > 0 ? fc.oneof(anyEdge, fc.constantFrom(...edges), fc.constantFrom(...edges)) : anyEdge;
  return fc.oneof(
    fc
      .tuple(edge, kind, fc.boolean())
      .map(([ends, kind, unsettled]) => ({ ...ends, type: 'addEdge', kind, unsettled })),
    ...['removeEdge', 'reverseEdge', 'settleEdge'].map((type) => edge.map((ends) => ({ ...ends, type }))),
    ...['removeNode', 'ungroup'].map((type) => name.map((name) => ({ type, name }))),
    name.map((name) => ({ type: 'addNodes', nodes: [{ name }] })),
    name.map((name) => move(name, 1, 2)),
    fc.tuple(fc.constantFrom('a', 'new'), name, name).map((names) => group(...names)),
  );
}

it('edits text as a plain model is edited, and keeps comments and line ends', () => {
  const cases = graphText.chain((text) =>
    fc.tuple(fc.constant(text), fc.array(editsFor(text), { minLength: 1, maxLength: 2 })),
  );
  const property = fc.property(cases, ([text, edits]) => {
    const apply = () => applyGraphEdit(text, { type: 'batch', edits });
    const model = modelOf(text);
    if (!edits.every((edit) => editModel(model, edit))) return void expect(apply).toThrow(InputError);
    if (hasNewCycle(model.edges, modelOf(text).edges)) return void expect(apply).toThrow(CycleError);
    const edited = apply();
    expect(modelOf(edited)).toEqual(model);
    expect(() => applyGraphEdit(edited, { type: 'batch', edits: [] })).not.toThrow();
    const notes = (source) => source.match(/(# |\/\/ |\/\* )note\d+\./g)?.sort();
    expect(notes(edited)).toEqual(notes(text));
    expect(edited).not.toMatch(text.includes('\r') ? /(?<!\r)\n|\r(?!\n)/ : /\r/);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
