# The rules of invoice.js, as a user of OPA would write them.
package rules

deny contains "negative-price" if {
	some line in input.lines
	line.price < 0
}

deny contains "no-quantity" if {
	some line in input.lines
	line.quantity <= 0
}

deny contains "wrong-net" if {
	some line in input.lines
	line.net != line.quantity * line.price
}

deny contains "unknown-rate" if {
	some line in input.lines
	not line.rate in {0, 15, 25}
}

deny contains "foreign-article" if {
	some line in input.lines
	not startswith(line.sku, "A-")
}

deny contains "exempt-without-id" if {
	input.vat_id == ""
	some line in input.lines
	line.rate == 0
}

deny contains "too-large" if input.total > 100000

deny contains "wrong-total" if input.total != sum([line.net | some line in input.lines])

deny contains "repeated-article" if count({line.sku | some line in input.lines}) < count(input.lines)
