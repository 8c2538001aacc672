import { options, render } from 'preact';
import { App } from './app';
import { Connection } from './connection';
import { buildModel, EMPTY } from './model';
import { ignoreHeldEnter, watchingButtons } from './press';
import { language } from './words';

/** The page stays blank for this long rather than show a frame that its rooms would then push about. */
const FIRST_PAINT_MS = 1500;

const root = document.getElementById('board') ?? document.body;
const connection = new Connection(draw);
const send = connection.command.bind(connection);
let model = EMPTY;

function draw(): void {
  const before = model.site?.version;
  model = buildModel(connection.facts, model);
  if (before !== undefined && model.site?.version !== before) location.reload();
  const { link, heardAt, user } = connection;
  watchingButtons(() => render(<App {...{ model, link, heardAt, user, send }} />, root));
}

options.debounceRendering = (renderChanges) => queueMicrotask(() => watchingButtons(renderChanges));
addEventListener('keydown', ignoreHeldEnter);
document.documentElement.lang = language;
connection.open();
setTimeout(draw, FIRST_PAINT_MS);
