const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** Works the tabs of a site's form by mouse and arrow keys, beginning with the first. */
export function prepareTabs(onChoice: (name: string) => void): void {
  const tabs = $('#ssc-site-tabs > button');

  function choose(tab: JQuery): JQuery {
    tabs.attr({ 'aria-selected': 'false', tabindex: -1 });
    tab.attr({ 'aria-selected': 'true', tabindex: 0 });
    onChoice(String(tab.val()));
    return tab;
  }

  tabs.on('click', ({ currentTarget }) => choose($(currentTarget)));
  tabs.on('keydown', ({ key, currentTarget }) => {
    const step = STEPS[key];
    if (step) choose(tabs.eq((tabs.index(currentTarget) + step) % tabs.length)).trigger('focus');
  });
  choose(tabs.first());
}
