import { useAddress } from '../navigation/address.js';

/** The past version in which a concept's page shows it, if the link names one. */
export function useVersionInAddress(): number | undefined {
  return Number(useAddress().query.get('at')) || undefined;
}
