// The demo's first page: the board, below buttons that press the Inject nodes of the demo's flow.
import { BOARD_PATH, idOf } from './flows';

export const EDITOR_PATH = '/editor/';

const PARTS = {
  'Lectern microphone in the Aula': ['Take out', 'Put back'],
  'Fire alarm': ['Sound the alarm', 'All clear'],
  'Receiver in the Studio': ['Unplug', 'Plug in'],
};

const groups = Object.entries(PARTS).map(([legend, names]) => {
  const buttons = names.map((name) => `<button value="${idOf(name)}">${name}</button>`);
  return `<fieldset><legend>${legend}</legend>${buttons.join(' ')}</fieldset>`;
});

export const STAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>SpeechLine demo</title>
<link rel="icon" href="data:,">
<style>
  body { display: grid; grid-template-rows: auto 1fr; height: 100dvh; margin: 0; font: 0.875rem system-ui, sans-serif }
  nav { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem 2rem; padding: 0.5rem 1.5rem 0.625rem; background: #1c2733; color: #fff }
  fieldset { margin: 0; padding: 0; border: 0 }
  legend { padding: 0 0 0.25rem; color: #c3cedb; font-size: 0.75rem }
  button { padding: 0.375rem 0.75rem; border: 0; border-radius: 0.375rem; background: #a3d3e8; color: #10202b; font: inherit; cursor: pointer }
  button:hover { background: #fff }
  output { flex: 1; color: #ffb4ad }
  a { color: inherit }
  iframe { width: 100%; height: 100%; border: 0 }
</style>
<nav aria-label="Simulated rooms">
  <b>Play</b>
  ${groups.join('\n  ')}
  <output></output>
  <a href="${EDITOR_PATH}">See the flow</a>
</nav>
<iframe title="The board" src="${BOARD_PATH}"></iframe>
<script>
  for (const button of document.querySelectorAll('button')) {
    button.onclick = async () => {
      document.querySelector('output').value = await fetch('${EDITOR_PATH}inject/' + button.value, { method: 'POST' }).then(
        ({ ok }) => (ok ? '' : 'The flow no longer has this Inject node.'),
        () => 'The demo has stopped.',
      );
    };
  }
</script>
</html>
`;
