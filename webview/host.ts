import { useEffect, useState } from 'react';
import { type ToStudyView, updated } from '../src/protocol/messages/view-updates';
import type { ActivityName, FromStudyView, Place, StudyState } from '../src/protocol/messages/views';

interface Api {
  postMessage(message: unknown): void;
  setState(state: unknown): void;
}

declare const acquireVsCodeApi: (() => Api) | undefined;

/** In a saved report there is no editor, and messages go to the page itself. */
const api: Api =
  typeof acquireVsCodeApi === 'undefined'
    ? {
        postMessage: (detail) => dispatchEvent(new CustomEvent('sent', { detail })),
        setState: () => undefined,
      }
    : acquireVsCodeApi();

export const hasEditor = typeof acquireVsCodeApi !== 'undefined';

export function remember(place: Place): void {
  api.setState(place);
}

export function post(message: unknown): void {
  api.postMessage(message);
}

export const send: (message: FromStudyView) => void = post;

/** Listens to the extension, and then tells it that the page is ready. */
export function useMessages<Message>(receive: (message: Message) => void): void {
  useEffect(() => {
    const listener = (event: MessageEvent<Message>): void => receive(event.data);
    window.addEventListener('message', listener);
    post({ type: 'ready' });
    return () => window.removeEventListener('message', listener);
  }, []);
}

/** The study being shown, or else the name of a table that could have one. Undefined until the host says. */
export function useStudy(): { state?: StudyState; vacancy?: string } | undefined {
  const [shown, setShown] = useState<{ state?: StudyState; vacancy?: string }>();
  useMessages<ToStudyView>((message) => {
    if (message.type === 'show') setShown({ state: message.state });
    else if (message.type === 'clear') setShown({ vacancy: message.data });
    else if (message.type === 'update')
      setShown((before) => (before?.state ? { state: updated(before.state, message) } : before));
  });
  return shown;
}

export function setOption(key: string, value: unknown): void {
  send({ type: 'set', key, value });
}

export function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function askToTrain(activity: ActivityName, wish: object = {}): void {
  send({ type: 'ask', activity, wish: { ...wish, ticket: String(Date.now()) } });
}
