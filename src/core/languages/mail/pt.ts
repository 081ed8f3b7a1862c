import type { MailWords } from '../schema/mail-words.ts';

export const pt: MailWords = {
  subjects: {
    invoice: 'fatura*, nota fiscal, nf( )e',
    refund: 'nota de crédito, reembolso, estorno',
    receipt: 'recibo, comprovante, comprovativo',
    purchase: 'encomenda, pedido, compra, pagamento, viagem, assinatura',
    noBill: `orçamento, cotação, lembrete, em atraso, recusado, falhou,
      você recebeu um {pix|pagamento}`,
    news: 'enviad[ao], a caminho, entregue, carrinho, promoção',
    ready: 'disponível',
    paymentReceived: 'pagamento recebido, recebemos (o )seu pagamento',
  },
  headers: {
    from: 'de',
    date: 'data, enviad[ao]( em)',
    subject: 'assunto',
    other: 'para, responder a',
    prefixes: 'enc, res',
  },
};
