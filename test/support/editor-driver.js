// Works the Node-RED editor as a user would, for the browser tests.
const assert = require('node:assert/strict');
const { openEditor } = require('./browser');
const { CONFIG_TYPES, TYPES } = require('../nodes/shared/editor/contracts');

const MARKUP = '<img src=x onerror=alert(1)>';

/** Puts the nodes on a tab, one below the other. */
function onTab(nodes) {
  const placed = nodes.map((node, row) =>
    CONFIG_TYPES.includes(node.type) ? node : { z: 'tab', x: 300, y: 40 + 50 * row, wires: [], ...node },
  );
  return [{ id: 'tab', type: 'tab', label: 'Flow' }, ...placed];
}

class Editor {
  static async open(browser, url, options) {
    return Object.assign(new Editor(), await openEditor(browser, url, options));
  }

  /** The form on top. */
  get form() {
    return this.page.locator('.ssc-form').last();
  }

  get completions() {
    return this.page.locator('.red-ui-autoComplete-container li');
  }

  field(property) {
    return this.form.locator(`#node-input-${property}, #node-config-input-${property}`);
  }

  /** Opens the form of a node, or of a new config node for the id `_ADD_`. */
  async edit(id, newType = 'ssc-device') {
    await this.page.evaluate(
      ([nodeId, type]) => {
        const { editor, nodes } = globalThis.RED;
        const node = nodes.node(nodeId);
        if (node?.x === undefined) editor.editConfig('', node?.type ?? type, nodeId);
        else editor.edit(node);
      },
      [id, newType],
    );
    // Node-RED moves the focus once the tray has slid in.
    await this.page.waitForSelector('.red-ui-tray :focus');
  }

  async done() {
    await this.page.locator('#node-dialog-ok, #node-config-dialog-ok').last().click();
    await this.page.waitForSelector('.red-ui-tray', { state: 'detached' });
    await this.page.waitForSelector('#red-ui-editor-shade', { state: 'hidden' });
  }

  async type(property, text) {
    await this.field(property).fill('');
    await this.field(property).pressSequentially(text);
  }

  async pick(address) {
    await this.completions.getByText(address, { exact: true }).click();
  }

  /** Waits until the form shows the text. */
  async sees(text, selector = '*') {
    await this.form.locator(selector).filter({ hasText: text, visible: true }).first().waitFor();
  }

  /** The parts of the open form that a user would have to scroll sideways for. */
  outsideTheTray() {
    return this.form.evaluate((form) => {
      const edge = form.closest('.red-ui-tray').getBoundingClientRect().right;
      const parts = [form, ...form.querySelectorAll('button, input, select, textarea, a')];
      const outside = parts.filter((part) => part.getBoundingClientRect().right > edge);
      return outside.map((part) => part.id || part.className);
    });
  }

  /** The node as it would be saved, with what the canvas shows of it. */
  node(id) {
    return this.page.evaluate((nodeId) => {
      const { nodes, utils } = globalThis.RED;
      const node = nodes.node(nodeId);
      const { valid, validationErrors } = node;
      return { ...nodes.convertNode(node), valid, validationErrors, label: utils.getNodeLabel(node) };
    }, id);
  }

  flows() {
    return this.page.evaluate(() => JSON.stringify(globalThis.RED.nodes.createCompleteNodeSet()));
  }

  isDirty() {
    return this.page.evaluate(() => globalThis.RED.nodes.dirty());
  }

  async deploy() {
    const deployed = this.page.waitForResponse((response) => response.url().endsWith('/flows'));
    await this.page.click('#red-ui-header-button-deploy');
    assert.ok((await deployed).ok());
  }

  /** Fails if the page has logged an error, or has turned the test's markup into an element. */
  async close() {
    const injected = await this.page.locator('img[src="x"]').count();
    await this.page.close();
    assert.equal(injected, 0);
    assert.deepEqual(this.problems, []);
  }
}

module.exports = { Editor, MARKUP, TYPES, onTab };
