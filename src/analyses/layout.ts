import type { Layout, LayoutQuery } from '../protocol/layout';
import type { Loader } from './loader';

export const layoutOf: (query: LayoutQuery, loader: Loader) => Promise<Layout> = () =>
  Promise.reject(new Error('Not built.'));
