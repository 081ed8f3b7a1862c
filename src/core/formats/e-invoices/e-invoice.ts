export interface InvoiceParty {
  name?: string;
  address: string[];
  taxId?: string;
  email?: string;
}

export interface InvoiceLine {
  name: string;
  description?: string;
  quantity?: number;
  unitPrice?: number;
  /** In per cent. */
  taxRate?: number;
  net?: number;
}

/** A charge on the whole invoice, or with a negative amount an allowance. */
export interface Adjustment {
  reason?: string;
  amount: number;
}

export interface InvoiceTax {
  rate: number;
  net?: number;
  tax: number;
  exemption?: string;
}

export interface InvoiceTotals {
  net?: number;
  tax?: number;
  gross?: number;
  prepaid?: number;
  rounding?: number;
  payable?: number;
}

export interface InvoiceAttachment {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** An e-invoice of any syntax. Days are `YYYY-MM-DD`, and amounts are signed as in the file. */
export interface EInvoice {
  syntax: 'UBL' | 'CII' | 'ZUGFeRD 1' | 'FatturaPA';
  kind: 'invoice' | 'credit-note' | 'pro-forma';
  number?: string;
  issueDate?: string;
  dueDate?: string;
  currency?: string;
  orderRef?: string;
  /** The invoice that this one corrects or credits. */
  precedingRef?: string;
  seller: InvoiceParty;
  buyer: InvoiceParty;
  lines: InvoiceLine[];
  adjustments: Adjustment[];
  taxes: InvoiceTax[];
  totals: InvoiceTotals;
  /** The totals that the invoice's other figures contradict, by the rules of its syntax. */
  contradicted: ('net' | 'tax' | 'gross')[];
  payment: { reference?: string; payee?: string; accounts: string[]; terms?: string };
  notes: string[];
  attachments: InvoiceAttachment[];
}
