# Model-written: a language model wrote these notes and queries, before any ranking was run on them.
# Each note has two queries. `close` asks for it in a colleague's words, and `far` avoids its vocabulary.
- title: Releasing a credit hold
  text: A customer account goes on hold when invoices are more than 45 days overdue. Finance lifts the hold once payment clears or a repayment plan is signed. Sales staff must not promise a release date.
  close: who can take a customer off hold
  far: client is frozen because they have not settled their bills
- title: Dangerous goods declaration
  text: Every consignment of dangerous goods needs a signed declaration with the UN number, class and packing group. Attach it before the shipment is submitted. A safety data sheet is not a substitute.
  close: what paperwork do dangerous goods need
  far: sending flammable chemicals, which form is mandatory
- title: Lithium batteries by air
  text: Loose lithium cells may not fly on passenger aircraft. Pack them at no more than 30 percent charge and mark the carton as cargo aircraft only.
  close: can batteries be flown
  far: putting power banks on a plane
- title: Temperature excursions
  text: If a reefer logs a reading outside its set range for more than an hour, quarantine the load and tell the quality team. Do not deliver until they have reviewed the logger.
  close: reefer temperature went out of range
  far: the frozen food got too warm on the way
- title: Three quotes for large purchases
  text: Orders above 10,000 need written quotes from three vendors. If only one vendor can supply the item, record a sole source justification instead.
  close: how many quotes for a big order
  far: must I compare prices before buying something expensive
- title: Changing a vendor's bank account
  text: Never change bank details on the strength of an email. Call the vendor on the number already on file, and have a second person confirm the change.
  close: vendor emailed new bank details
  far: supplier wants to be paid to a different IBAN
- title: Splitting orders
  text: Dividing one purchase into several smaller orders to stay below an approval threshold is a breach of policy. Related orders within 30 days are added together.
  close: can I split a purchase to avoid approval
  far: breaking up a buy into pieces so that nobody has to sign off
- title: Approving your own request
  text: Nobody may approve a request that they raised or that benefits them. When you are the only approver in your team, send it to your manager's peer.
  close: am I allowed to approve what I requested
  far: signing off on something I submitted myself
- title: Cover during leave
  text: Before a holiday, delegate your approval authority to a colleague of the same grade, with an end date. Sharing your login is never allowed.
  close: delegate approvals while on holiday
  far: my boss is on vacation and nothing gets authorised
- title: Lost receipts
  text: If a receipt is lost, ask the merchant for a copy. Failing that, fill in a missing receipt statement. It is accepted for amounts up to 50, three times a year.
  close: expense claim without a receipt
  far: I threw away the proof of purchase for a taxi
- title: Gifts and hospitality
  text: Decline gifts worth more than 40 from anyone who does business with us, and all gifts during a tender. Record every offer in the register, even one that you refuse.
  close: a vendor offered me a gift
  far: supplier sent a case of wine for Christmas
- title: Booking flights
  text: Travel economy on flights under six hours. Book through the agency at least 14 days ahead. Upgrades are at your own cost.
  close: which class may I fly
  far: is a business seat permitted on a short trip
- title: Mileage claims
  text: Driving your own car for work is reimbursed per kilometre. The commute between home and your usual office does not count. Fuel is included in the rate.
  close: reimbursement for driving my car
  far: getting petrol money back after visiting a client
- title: Sanctions screening
  text: Each consignee is screened against sanctions lists before booking. On a possible match, stop the shipment and tell compliance. Do not tell the customer why.
  close: consignee matched a sanctions list
  far: the receiver may be a banned or embargoed party
- title: Tariff codes
  text: Customs needs an eight-digit commodity code for each line. If you are unsure of the classification, ask the broker rather than guess, since a wrong code brings penalties.
  close: which commodity code for customs
  far: how to find the HS number for import duty
- title: Overweight containers
  text: The verified gross mass must be sent before the cut-off. A container above its plate limit is not loaded, and must be restuffed at the shipper's expense.
  close: container exceeds the gross mass limit
  far: the box is too heavy for the vessel
- title: Damage on delivery
  text: Note visible damage on the delivery note before signing, take photographs, and file the claim with the carrier within seven days.
  close: claim for a damaged delivery
  far: pallet arrived crushed and the contents are broken
- title: Demurrage and detention
  text: Free time at the terminal is five days. After that the line charges demurrage daily, which is passed on to the consignee unless the delay was ours.
  close: who pays demurrage
  far: fees for leaving cargo at the port too long
- title: Correcting a submitted record
  text: Fields are locked once a record leaves draft. To fix a mistake, ask the approver to return it to draft. The earlier version stays in the history.
  close: edit a record after it is submitted
  far: I made a typo and now everything is read-only
- title: Duplicate invoices
  text: An invoice with the same vendor, number and amount as an earlier one is stopped. Check whether it is a reminder or a copy before asking payables to release it.
  close: invoice flagged as a duplicate
  far: we seem to have been billed twice
- title: Invoice does not match the order
  text: Payment needs the order, the goods receipt and the invoice to agree within two percent. For a larger price variance, ask the buyer to amend the order or request a credit note.
  close: invoice price differs from the purchase order
  far: they charged more than we had settled on
- title: Closed accounting periods
  text: Nothing may be posted to a period after month-end close. Book late items in the current period, and tell the controller if they are material.
  close: post a journal to a closed period
  far: backdating an entry into last quarter
- title: Onboarding a new vendor
  text: A vendor needs a tax number, proof of insurance and a signed code of conduct before the first order. Procurement activates the record within three working days.
  close: what does a new vendor have to provide
  far: setting up a company that we have never bought from
- title: Poorly rated vendors
  text: A vendor rated below three is on probation. New orders need the category manager's consent, and an improvement plan is reviewed each quarter.
  close: ordering from a vendor with a low rating
  far: this supplier performs badly, may we still use them
- title: Discount limits
  text: Account managers may give up to ten percent off the list price. Deeper discounts need the sales director, and none may take the margin below zero.
  close: maximum discount I can give
  far: buyer is haggling for a cheaper deal
- title: Refunds
  text: Refund to the original payment method only, within 14 days of receiving the return. Cash refunds for card payments are forbidden.
  close: refund a card payment in cash
  far: shopper wants their money back
- title: Erasing personal data
  text: Forward an erasure request to the privacy officer the same day. We must answer within a month. Records that tax law requires are kept, and restricted.
  close: request to erase personal data
  far: someone invoked their right to be forgotten under GDPR
- title: Masked fields
  text: Bank accounts and salaries are masked for anyone outside finance. If your job needs the full value, ask your manager to request the role. Do not ask a colleague for a screenshot.
  close: why is the bank account masked
  far: I only see asterisks instead of the number
- title: Writing an override reason
  text: An override reason should say what you checked, who confirmed it and why it could not wait. Auditors read every one. Urgent is not a reason.
  close: what to put in the reason for an override
  far: how do I justify bypassing a block
- title: Emergency purchases
  text: When safety or production is at risk outside office hours, the duty manager may buy without an order. Raise the order afterwards, within two working days.
  close: purchase in an emergency without an order
  far: a pump failed at night and we need a spare right now
- title: Overdue inspections
  text: Lifting equipment whose inspection is overdue must be tagged out of service. Only the certified examiner may return it to use.
  close: equipment is past its inspection date
  far: the crane missed its yearly check, can we operate it
- title: Hot work permits
  text: Welding, cutting and grinding outside the workshop need a hot work permit and a fire watch that stays for an hour after the job.
  close: permit for welding
  far: contractor will use a blowtorch on the roof
- title: Driver rest periods
  text: A driver must take a 45 minute break after four and a half hours, and rest eleven hours a day. Planners may not assign a route that breaks these limits.
  close: how long must drivers rest
  far: trucker is tired and has been behind the wheel since dawn
- title: Stock count differences
  text: Recount any location that differs from the system by more than one percent. The warehouse manager approves the write-off, and security is told of any above 500.
  close: stock count differs from the system
  far: inventory is missing from the shelf
- title: Expired rate agreements
  text: When a rate agreement has lapsed, bookings fall back to the public tariff. The pricing team can extend it once, for 30 days, while a renewal is negotiated.
  close: the customer's rate agreement expired
  far: their contracted prices ran out last week
- title: Declaring conflicts of interest
  text: Tell your manager in writing if a relative or close friend owns or works for a bidder. You then take no part in choosing the vendor.
  close: a relative works for a bidder
  far: my brother runs one of the firms competing for the job
