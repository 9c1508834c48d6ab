export const GRAPH_EDITOR = 'attrix.graph';
export const RESULTS_PANEL = 'attrix.results';

/** What lenses, hovers, quick fixes and the walkthrough call. The manifest lists the other commands. */
export const COMMANDS = {
  analyse: 'attrix.analyseFile',
  showTab: 'attrix.showTab',
  silence: 'attrix.silenceFinding',
  showSampleTab: 'attrix.showSampleTab',
};
