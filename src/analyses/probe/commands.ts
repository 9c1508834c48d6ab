import type { Analysis } from '../analysis';

export const PROBES: Record<string, Analysis> = {};
