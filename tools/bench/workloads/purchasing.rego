# What examples/purchasing.yaml asks of an update, as a user of OPA would write it. It checks no types.
package rules

order := input.record

stored := input.previous

steps := {"draft": {"submitted"}, "submitted": {"approved", "draft"}, "approved": {"closed"}}

deny contains "purchase_order.vendor_id.required" if not order.vendor_id

deny contains "purchase_order.vendor_id.reference" if input.vendor.id != order.vendor_id

deny contains "purchase_order.total.required" if not order.total

deny contains "purchase_order.total.editable_in" if {
	stored.status != "draft"
	order.total != stored.total
}

deny contains "purchase_order.payment_terms.options" if not order.payment_terms in {"prepaid", "net30"}

deny contains "purchase_order.invoice_ref.required_when" if {
	order.payment_terms == "prepaid"
	order.invoice_ref == ""
}

deny contains "purchase_order.bank_account.visible_to" if {
	order.bank_account != stored.bank_account
	not "finance" in input.actor.roles
}

deny contains "purchase_order.quote.required_in" if {
	order.quote == ""
	order.status in {"submitted", "approved"}
}

deny contains "purchase_order.details.required_keys" if {
	order.status == "submitted"
	not order.details.cost_centre
}

deny contains "purchase_order.details.immutable" if {
	stored.status == "approved"
	order.details != stored.details
}

deny contains "purchase_order.submitted_by.required" if not order.submitted_by

deny contains "purchase_order.submitted_by.editable_in" if {
	stored.status != "draft"
	order.submitted_by != stored.submitted_by
}

deny contains "purchase_order.vendor_name_cached.editable" if {
	order.vendor_name_cached != stored.vendor_name_cached
	order.vendor_name_cached != input.vendor.name
}

deny contains "purchase_order.workflow" if {
	order.status != stored.status
	not order.status in steps[stored.status]
}

deny contains "po-weak-vendor" if input.vendor.rating < 3

deny contains "po-not-own-approval" if {
	order.status == "approved"
	stored.status != "approved"
	input.actor.id == stored.submitted_by
}

deny contains "po-large-order" if {
	stored.status == "draft"
	order.status == "submitted"
	order.total > 10000
}
