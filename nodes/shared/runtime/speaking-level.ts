import { DEFAULT_SPEAKING_LEVEL, SPEAKING_LEVELS } from '../../../lib/watch/speech-detector';
import type { Settings } from './settings';

export function speakingLevelIn(settings: Settings): number {
  return settings.number('speakingLevel', DEFAULT_SPEAKING_LEVEL, SPEAKING_LEVELS.min, SPEAKING_LEVELS.max);
}
