import { render } from 'preact';
import { App } from './app';
import { Connection } from './connection';
import { buildModel, EMPTY } from './model';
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
  render(<App model={model} link={connection.link} heardAt={connection.heardAt} send={send} />, root);
}

document.documentElement.lang = language;
connection.open();
setTimeout(draw, FIRST_PAINT_MS);
