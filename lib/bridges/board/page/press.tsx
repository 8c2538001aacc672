// A command comes only from a deliberate press: one that begins after its button has stood still for a moment.
// So a button that has just appeared, moved, been uncovered or changed its label takes none.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Longer than a double tap, and than a person needs to notice a change and hold back. */
const STILL_MS = 700;
/** A shift of this many pixels cannot bring another button under the finger. */
const HARMLESS_SHIFT = 4;

/** Each command button on the page, with the function that makes it wait again. */
const buttons = new Map<HTMLElement, () => void>();

function isCovered(button: HTMLElement): boolean {
  return document.querySelector('dialog')?.contains(button) === false;
}

function lookOf(button: HTMLElement) {
  const { x, y } = button.getBoundingClientRect();
  return { x, y, label: button.textContent, covered: isCovered(button) };
}

/** Every render must go through this. Comparing around a render leaves out the user's own scrolling. */
export function watchingButtons(render: () => void): void {
  const looks = new Map(Array.from(buttons.keys(), (button) => [button, lookOf(button)]));
  render();
  for (const [button, restartWait] of buttons) {
    const [before, after] = [looks.get(button), lookOf(button)];
    const isStill =
      before?.label === after.label &&
      before.covered === after.covered &&
      Math.hypot(after.x - before.x, after.y - before.y) <= HARMLESS_SHIFT;
    if (!isStill) restartWait();
  }
}

/** A browser presses the focused button again and again while Enter is held. */
export function ignoreHeldEnter(event: KeyboardEvent): void {
  if (event.repeat && event.key === 'Enter') event.preventDefault();
}

interface Props {
  look: string;
  label: string;
  /** What it acts on, for screen readers. */
  name: string;
  busy: boolean;
  onPress: () => void;
}

export function CommandButton({ look, label, name, busy, onPress }: Props) {
  const element = useRef<HTMLButtonElement>(null);
  const [isStill, setStill] = useState(false);
  /** Between the start of a press and its click: whether the button has been ready all that time. */
  const readyThroughout = useRef<boolean | undefined>(undefined);
  const isReady = isStill && !busy;

  useLayoutEffect(() => {
    const button = element.current;
    if (!button) return undefined;
    let timer: number | undefined;
    buttons.set(button, () => {
      readyThroughout.current &&= false;
      setStill(false);
      clearTimeout(timer);
      timer = setTimeout(() => setStill(true), STILL_MS);
    });
    return () => {
      buttons.delete(button);
      clearTimeout(timer);
    };
  }, []);

  const begin = () => (readyThroughout.current = isReady);
  const abandon = () => (readyThroughout.current = undefined);
  return (
    <button
      ref={element}
      type="button"
      class={`action ${look}`}
      aria-label={`${label}: ${name}`}
      aria-disabled={!isReady}
      onPointerDown={begin}
      onPointerCancel={abandon}
      onKeyDown={({ key, repeat }) => {
        if (!repeat && (key === 'Enter' || key === ' ')) begin();
      }}
      onClick={({ currentTarget }) => {
        if (isReady && readyThroughout.current !== false && !isCovered(currentTarget)) onPress();
        abandon();
      }}
    >
      {label}
    </button>
  );
}
