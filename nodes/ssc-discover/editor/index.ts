import { oneOf, validator } from '../../shared/editor/checks';
import { current, field, formHandlers, hasSite, listText, savedText } from '../../shared/editor/form';
import { unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';
import { hostsProblem } from '../../shared/editor/validators';

const FAMILIES: Readonly<Record<string, string>> = {
  receivers: 'label.discoverReceivers',
  chargers: 'label.discoverChargers',
};

function prepareOwnSearch(node: EditorNode): undefined {
  field(node, 'site').on('change', () => $('.ssc-own-search').prop('hidden', hasSite(node)));
}

export const form = formHandlers(prepareOwnSearch);

export const label = unlessNamed((node) => t(FAMILIES[savedText(node, 'family')] ?? 'label.discover'));

export const validate = {
  hosts: validator((text, node) => {
    if (hasSite(node)) return undefined;
    return text === '' && current(node, 'mdns') === 'false' ? t('invalid.nowhereToLook') : hostsProblem(text);
  }, listText),
  family: oneOf('field.family', 'all', 'receivers', 'chargers'),
};
