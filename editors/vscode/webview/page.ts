// The diagram's page: shows what the extension sends, and reports clicks on steps.

import type { FromPage, ToPage } from '../src/messages';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

/** A wide diagram shrinks to fit as long as it can be read, and then scrolls. */
const SMALLEST_SCALE = 0.7;

const extension = acquireVsCodeApi();

function note(text: string): Element {
  const paragraph = document.createElement('p');
  paragraph.textContent = text;
  return paragraph;
}

function picture(svg: string): Element {
  const root = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
  root.style.minWidth = `${Number(root.getAttribute('width')) * SMALLEST_SCALE}px`;
  return root;
}

function render(message: ToPage): Element[] {
  if ('problem' in message) {
    return [note(message.problem)];
  }
  if (message.diagrams.length === 0) {
    return [note('There is no protocol to draw yet.')];
  }
  return message.diagrams.map((diagram) =>
    'svg' in diagram
      ? picture(diagram.svg)
      : note(`No run of ${diagram.protocol ?? 'this file'}: ${diagram.problem}.`),
  );
}

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  document.querySelector('main')?.replaceChildren(...render(data));
});

document.addEventListener('click', ({ target }) => {
  const step = target instanceof Element ? target.closest('[data-line]') : null;
  if (step instanceof SVGElement) {
    const { line, column } = step.dataset;
    extension.postMessage({ kind: 'jump', line: Number(line), column: Number(column ?? 1) });
  }
});

extension.postMessage({ kind: 'ready' });
