import type { PagesApi } from '../api/pages-api.ts';
import type { PaymentLinker } from './payment-linker.ts';
import type { RecordEditor } from './record-editor.ts';

/** The pages' calls about payments and their bills. */
export function matchingApi(
  editor: RecordEditor,
  linker: PaymentLinker,
): Pick<PagesApi, 'setPayment' | 'answerSuggestion' | 'suggestions'> {
  /** A choice is judged by the links as they should be, and shows as soon as it is made. */
  const choose: RecordEditor['choosePayments'] = async (...args) => {
    await linker.link();
    await editor.choosePayments(...args);
    await linker.link();
  };
  return {
    setPayment: (bill, payment, paid, ifTaken) =>
      choose({ bills: [bill], payments: [payment] }, paid, ifTaken),
    answerSuggestion: (suggestion, isRight) => choose(suggestion, isRight),
    suggestions: (id) => linker.suggestions(id),
  };
}
