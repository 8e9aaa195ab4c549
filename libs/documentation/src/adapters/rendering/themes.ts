import type { Theme } from '#contracts';

/** The colours of a theme, shared by HTML, PDF and diagrams. */
export type Palette = Readonly<Record<'paper' | 'ink' | 'muted' | 'accent' | 'line' | 'panel' | 'node', string>>;

export const PALETTES: Record<Theme, Palette> = {
  light: {
    paper: '#ffffff',
    ink: '#1c2330',
    muted: '#5b6576',
    accent: '#1f5aa6',
    line: '#d9dee6',
    panel: '#f4f6f9',
    node: '#e9f0fa',
  },
  dark: {
    paper: '#14181f',
    ink: '#e3e8ef',
    muted: '#9aa5b5',
    accent: '#7fb2f5',
    line: '#333c4a',
    panel: '#1d232d',
    node: '#1f2d42',
  },
  print: {
    paper: '#ffffff',
    ink: '#000000',
    muted: '#444444',
    accent: '#000000',
    line: '#999999',
    panel: '#ffffff',
    node: '#ffffff',
  },
};
