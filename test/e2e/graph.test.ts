import fs from 'node:fs';
import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { button, journey, toNumber } from '../support/journey';

const DRAW = 'Attrix: Draw Causal Graph';

const code = journey((folder) => fs.rmSync(`${folder}/loans.dag`));
let view;

const node = (name) => view.locator(`[data-node="${name}"]`);
const edge = (label) => view.getByRole('img', { name: label, exact: true });
const edges = () => view.locator('.canvas .edge:not(.ghost)');
const current = () => view.locator('#current').getAttribute('aria-label');

async function press(...keys) {
  for (const key of keys) await code.page.keyboard.press(key);
}

/** The number on each card, or nothing while they are being worked out. */
async function attributions() {
  const shown = await view
    .locator('.canvas[data-status="done"] .node.valued')
    .evaluateAll((cards) =>
      cards.map((card) => [card.dataset.node, card.querySelector('.value').textContent]),
    );
  return shown.length > 0
    ? Object.fromEntries(shown.map(([name, text]) => [name, toNumber(text)]))
    : undefined;
}

async function drag(from, to) {
  await node(from).locator('..').locator('.handle').hover();
  await code.page.mouse.down();
  const { x, y } = await node(to).boundingBox();
  await code.page.mouse.move(x + 25, y + 12, { steps: 4 });
  await code.page.mouse.up();
}

/** Saves the graph, and waits until its file holds `text`. */
async function save(text) {
  await press('Control+s');
  await expect.poll(() => fs.readFileSync(code.file('loans.dag'), 'utf8')).toContain(text);
}

/** VS Code may overlook a change that follows its own save closely, so it is told to read the file. */
async function replaceText(text) {
  fs.writeFileSync(code.file('loans.dag'), text);
  await code.palette('File: Revert File');
}

test('an edge drawn with the mouse changes the attributions, and undo brings them back', async () => {
  await code.rightClick('loans.csv', DRAW);
  view = await code.webview('.canvas');
  await code.webview('[role=tablist]');
  await expect.poll(attributions).toBeDefined();
  const before = await attributions();
  expect(await view.locator('.node').count()).toBe(11);
  await code.screenshot('graph-new');

  await drag('credit_score', 'reminders_sent');
  await edge('credit_score causes reminders_sent').waitFor({ state: 'attached' });
  // A good score makes reminders rarer, so it earns more credit for lowering the risk.
  await expect
    .poll(async () => (await attributions())?.credit_score)
    .toBeLessThan(before.credit_score - 0.05);

  await press('Control+z');
  await expect.poll(attributions).toEqual(before);
  expect(await edges().count()).toBe(0);
});

test('an edge is drawn and reversed by keyboard alone', async () => {
  await press('Escape', 'ArrowDown');
  expect(await current()).toMatch(/^age = 48/);
  await press('Enter', 'ArrowDown', 'ArrowRight', 'Enter');
  await expect.poll(current).toBe('age causes income');
  await press('r');
  await expect.poll(current).toBe('income causes age');
  await save('age <- income');
  await press('r');
  await expect.poll(current).toBe('age causes income');
});

test('an edge that would close a cycle is refused, with the cycle shown', async () => {
  await drag('income', 'savings');
  await edge('income causes savings').waitFor({ state: 'attached' });
  await drag('savings', 'age');
  expect(await view.locator('.refusal').innerText()).toContain('"savings" → "age" → "income" → "savings"');
  expect(await view.locator('.edge.cycle').count()).toBe(3);
  expect(await view.locator('.edge.ghost').getAttribute('aria-label')).toBe('savings causes age');
  expect(await edges().count()).toBe(2);
  await code.screenshot('graph-cycle');
  await press('Escape');
  await view.locator('.refusal').waitFor({ state: 'detached' });
});

test('Check lists what the data contradict, offers an edge, and goes stale', async () => {
  await button(view, 'Check').click();
  const worst = view.locator('.findings li').first();
  await worst.hover();
  await view.locator('.edge.ghost.finding').waitFor({ state: 'attached' });
  expect(await worst.innerText()).toMatch(/reminders_sent/);
  await code.screenshot('graph-check');
  await worst.getByRole('button', { name: 'Add: outcome causes reminders_sent' }).click();
  await view.getByText('The graph has changed since this check.').waitFor();
  expect(await edges().count()).toBe(3);
});

test('Learn proposes arrows and keeps the drawn ones, and one undo takes them back', async () => {
  await button(view, 'Learn').click();
  await view.getByText('These are proposals').waitFor();
  const proposed = await view.locator('.edge.proposed').count();
  expect(proposed).toBeGreaterThan(5);
  expect(await edges().count()).toBe(proposed + 3);
  await code.screenshot('graph-learned');
  await press('Control+z');
  await expect.poll(() => edges().count()).toBe(3);
  await save('outcome -> reminders_sent');
});

test("the sample's graph passes the check, and shows the command line's values", async () => {
  await replaceText(fs.readFileSync('media/sample/loans.dag', 'utf8'));
  await expect.poll(() => edges().count()).toBe(21);
  const { features, rows } = await attrixJson(
    'explain',
    ...SAMPLE,
    '--rows',
    0,
    '--target',
    'outcome',
    '--graph',
    code.file('loans.dag'),
  );
  await expect
    .poll(attributions)
    .toEqual(Object.fromEntries(features.map((name, at) => [name, expect.closeTo(rows[0].values[at], 1)])));
  await button(view, 'Check').click();
  await view.getByText('The data agree with the graph.').waitFor();
  await button(view, 'Close').click();
});

test('an unknown column is marked on its card and in the Problems panel', async () => {
  await replaceText('dag { age -> incom -> "<b>savings</b>" }\n');
  await view.locator('.node.unknown', { hasText: '<b>savings</b>' }).waitFor();
  await code.palette('Problems: Focus on Problems View');
  await code.page.getByRole('treeitem', { name: /"incom" is no column.*Did you mean "income"/ }).waitFor();
});
