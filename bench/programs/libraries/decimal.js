// Works out a mortgage month by month, and some constants to sixty digits.

const Decimal = library.clone({ precision: 60 });

function interestOver(months, principal, yearlyRate) {
  const rate = new Decimal(yearlyRate).div(12);
  const payment = rate
    .times(principal)
    .div(new Decimal(1).minus(rate.plus(1).pow(-months)))
    .toDecimalPlaces(2);
  let balance = new Decimal(principal);
  let paid = new Decimal(0);
  for (let month = 0; month < months; month++) {
    const interest = balance.times(rate).toDecimalPlaces(2);
    paid = paid.plus(interest);
    balance = balance.plus(interest).minus(payment);
  }
  return paid;
}

function main() {
  const interest = Decimal.sum(...["0.031", "0.0425"].map((rate) => interestOver(360, "325000", rate)));
  const constants = Decimal.sqrt(2).plus(Decimal.ln(7)).plus(Decimal.exp("1.5")).plus(Decimal.sin(1));
  return `${interest.toFixed(2)} ${constants.toSignificantDigits(40)}`;
}
// expect: 425181.41 8.683283766574369683161599249402452626835
