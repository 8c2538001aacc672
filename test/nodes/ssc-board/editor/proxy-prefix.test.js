const assert = require('node:assert/strict');
const { proxyPrefix } = require('../../../../nodes/ssc-board/editor/proxy-prefix');

describe("the prefix of the form's link to the board", () => {
  for (const [editorPath, httpAdminRoot, expected] of [
    ['/', '/', ''],
    ['/red/', '/red/', ''],
    ['/api/hassio_ingress/abc/', '/', '/api/hassio_ingress/abc'],
    ['/av/red/', 'red', '/av'],
    ['/av/index.html', '/', '/av'],
    ['/wired/', '/red/', ''],
    ['/editor/', '/admin/', ''],
  ]) {
    it(`is "${expected}" for an editor at ${editorPath} whose root is ${httpAdminRoot}`, () => {
      assert.equal(proxyPrefix(editorPath, httpAdminRoot), expected);
    });
  }
});
