// Uses VS Code as a person does: menus, the palette, the editor and webviews.
import fs from 'node:fs';
import { startCodeServer } from './code-server.mjs';
import { until } from './until.mjs';

export async function openWorkbench(options) {
  const server = await startCodeServer(options);
  const { page } = server;
  const earlierWorkers = workersIn(server.processGroup);
  const pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(String(error)));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && pageErrors.push(message.text()),
  );
  try {
    await page.goto(server.url);
    await page.locator('.explorer-folders-view').waitFor();
  } catch (error) {
    await server.stop();
    throw error;
  }

  /** An extension's menus and commands arrive after the workbench, and an open menu does not refresh. */
  const reopenUntil = (what, target, open) =>
    until(what, async () => {
      await open();
      if (
        await target.waitFor({ timeout: 2000 }).then(
          () => true,
          () => false,
        )
      )
        return true;
      await page.keyboard.press('Escape');
    });

  const quickOpen = async (text) => {
    // This works even when a webview has the focus.
    await page.locator('.command-center-center').first().click();
    await page.locator('.quick-input-box input').fill(text);
  };

  const explorerItem = async (file) => {
    const parts = file.split('/');
    const itemAt = (depth) =>
      page
        .locator(`.explorer-folders-view [role=treeitem][aria-level="${depth + 1}"]`)
        .filter({ has: page.getByText(parts[depth], { exact: true }) })
        .first();
    for (let depth = 0; depth < parts.length - 1; depth++) {
      // The list may redraw under the click, which then lands on another row.
      await until(`${parts[depth]} to open`, async () => {
        if ((await itemAt(depth).getAttribute('aria-expanded')) === 'true') return true;
        await itemAt(depth).click();
      });
    }
    return itemAt(parts.length - 1);
  };

  return {
    ...server,
    pageErrors,
    explorerItem,

    async palette(label) {
      const row = page.locator('.quick-input-list .label-name').getByText(label, { exact: true }).first();
      await reopenUntil(`the command "${label}"`, row, () => quickOpen(`>${label}`));
      await row.click();
    },

    /** Answers the question that is open. */
    pick: (label) =>
      page.locator('.quick-input-list .label-name').getByText(label, { exact: true }).first().click(),

    /** The files in `others` are selected along with it. */
    async rightClick(file, label, others = []) {
      const entry = page.locator('.monaco-menu .action-label').getByText(label, { exact: true }).first();
      const item = await explorerItem(file);
      await reopenUntil(`the menu item "${label}"`, entry, async () => {
        // A plain click would open the file, and the explorer would then select that one alone.
        for (const name of others.length > 0 ? [...others, file] : []) {
          const chosen = await explorerItem(name);
          if ((await chosen.getAttribute('aria-selected')) !== 'true')
            await chosen.click({ modifiers: ['Control'] });
        }
        await item.click({ button: 'right' });
      });
      // A menu ignores a mouse-up in its first 100 ms.
      await entry.click({ delay: 200 });
    },

    /** The content of the visible webview that holds `selector`. */
    webview: (selector) =>
      until(`a webview with "${selector}"`, async () => {
        for (const outer of await page.locator('iframe.webview.ready:visible').elementHandles()) {
          try {
            const inner = await (await outer.contentFrame()).$('#active-frame');
            const frame = await inner?.contentFrame();
            if (await frame?.locator(selector).count()) return frame;
          } catch {
            // The frame was being replaced.
          }
        }
      }),

    /** The ids of the Attrix workers that this window has started. */
    workers: () => workersIn(server.processGroup).filter((id) => !earlierWorkers.includes(id)),
  };
}

function workersIn(processGroup) {
  return fs
    .readdirSync('/proc')
    .map(Number)
    .filter((id) => {
      try {
        const [, name, group] = /\((.*)\) \S+ \d+ (\d+)/.exec(fs.readFileSync(`/proc/${id}/stat`, 'utf8'));
        return name === 'attrix-worker' && Number(group) === processGroup;
      } catch {
        return false;
      }
    });
}
