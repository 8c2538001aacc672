import { DEFAULT_PATH, joinPaths, parsePath } from '../../../lib/bridges/board/path';
import { hasVariable } from '../../shared/runtime/variable-syntax';
import { attempt, parsedBy } from '../../shared/editor/checks';
import { field, formHandlers, savedText, shown, type Prepare } from '../../shared/editor/form';
import { unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { note, t } from '../../shared/editor/text';
import { proxyPrefix } from './proxy-prefix';

const pathIn = (typed: string) => attempt(() => parsePath(typed.trim() || DEFAULT_PATH));

function addressHint(typed: string): (JQuery | Text)[] {
  const { httpNodeRoot = '/', sscBoardAdminRoot = '/' } = RED.settings;
  const path = pathIn(typed);
  if (httpNodeRoot === false) return [note('error', t('board.noHttp'))];
  if (hasVariable(typed)) return [];
  if (path === undefined) return [note('error', t('board.badPath'))];
  const href =
    location.origin + joinPaths(proxyPrefix(location.pathname, sscBoardAdminRoot), httpNodeRoot, path);
  const link = $('<a>').attr({ href, target: '_blank', rel: 'noopener' }).text(href);
  return [document.createTextNode(`${t('board.address')} `), link];
}

const prepareAddress: Prepare = (node) => {
  const path = field(node, 'path');
  const hint = $('#ssc-board-address');
  const show = () => void hint.empty().append(...addressHint(shown(path)));
  path.on('input change', show);
  show();
  return undefined;
};

export const form = formHandlers(prepareSiteFields, prepareAddress);
export const label = unlessNamed((node) => {
  const typed = savedText(node, 'path');
  return t('board.label', { path: hasVariable(typed) ? typed : (pathIn(typed) ?? typed) });
});
export const validate = { path: parsedBy(parsePath, () => t('board.badPath')) };
