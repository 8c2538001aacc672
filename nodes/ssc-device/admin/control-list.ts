import { catalogueFor } from '../../../lib/catalogue';
import { controlsAt } from '../../../lib/catalogue/control-address';
import { CONTROL_NAMES, isOfWholeDevice } from '../../../lib/catalogue/controls';
import { KNOWN_MODELS, type KnownModel } from '../../../lib/catalogue/types';
import type { ListedControl } from '../../shared/admin/api';

/** The controls of one model or of all, each described as a method with its family-neutral values. */
export function listControls(model: KnownModel | undefined): ListedControl[] {
  const catalogues = (model ? [model] : KNOWN_MODELS).map(catalogueFor);
  return CONTROL_NAMES.flatMap((name) => {
    const address = `@${name}`;
    const having = catalogues.filter((catalogue) => controlsAt(catalogue, address).length > 0);
    const controls = having.flatMap((catalogue) => controlsAt(catalogue, address));
    const [first] = controls;
    if (!first) return [];
    const { access, disruptive, oneShot, evidence, min, max, unit, type } = first.method;
    const { choices } = first;
    const isCount = name === 'minutes-left';
    const listed: ListedControl = {
      control: name,
      address,
      description: name,
      rawAddresses: controls.map((control) => control.address),
      channels: isOfWholeDevice(name) ? 0 : Math.max(...having.map(({ channels }) => channels)),
      type: choices ? 'string' : name === 'linked' ? 'boolean' : type,
      options: choices?.map((label) => ({ value: label, label })),
      ...(!choices && !isCount && { min, max, unit }),
      dimensions: 0,
      access,
      subscribable: null,
      disruptive,
      oneShot: oneShot === true || name === 'identify',
      evidence,
      gainIndex: false,
      ...(!model && { families: [...new Set(having.flatMap(({ family }) => family ?? []))] }),
    };
    return [listed];
  });
}
