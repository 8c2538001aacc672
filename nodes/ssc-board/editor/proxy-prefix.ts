import { joinPaths } from '../../../lib/bridges/board/path';

/**
 * What a proxy puts before all of Node-RED's paths, as Home Assistant does: the part of the editor's path before
 * `httpAdminRoot`. If the path does not end in that root, the proxy maps the editor alone, and none is assumed.
 */
export function proxyPrefix(editorPath: string, httpAdminRoot: string): string {
  const [folder = '', root = ''] = [editorPath.replace(/index\.html$/, ''), httpAdminRoot].map((path) =>
    joinPaths(path).replace(/\/$/, ''),
  );
  return folder.endsWith(root) ? folder.slice(0, folder.length - root.length) : '';
}
