// A bank: inheritance, private fields, accessors, static members and super calls.

class Account {
  static opened = 0;
  #balance = 0;
  #entries = 0;

  constructor(owner) {
    this.owner = owner;
    Account.opened++;
  }

  get balance() {
    return this.#balance;
  }

  get entries() {
    return this.#entries;
  }

  #book(amount) {
    this.#balance += amount;
    this.#entries++;
  }

  deposit(money) {
    this.#book(money.cents);
  }

  canPay(money) {
    return this.balance >= money.cents;
  }

  withdraw(money) {
    if (!this.canPay(money)) return false;
    this.#book(-money.cents);
    return true;
  }

  closeMonth() {}
}

class Savings extends Account {
  rate = 0.002;

  closeMonth() {
    this.deposit(new Money(this.balance).times(this.rate));
  }
}

class Checking extends Account {
  constructor(owner, overdraft) {
    super(owner);
    this.overdraft = overdraft;
  }

  canPay(money) {
    return super.canPay(money.minus(this.overdraft));
  }
}

class Business extends Checking {
  withdraw(money) {
    return super.withdraw(money.plus(Money.FEE));
  }
}

class Money {
  static FEE = new Money(15);

  constructor(cents) {
    this.cents = cents;
  }

  plus(other) {
    return new Money(this.cents + other.cents);
  }

  minus(other) {
    return new Money(this.cents - other.cents);
  }

  times(factor) {
    return new Money(Math.round(this.cents * factor));
  }
}

function main() {
  Account.opened = 0;
  const accounts = [];
  for (let i = 0; i < 600; i++) {
    const Kind = [Savings, Checking, Business][i % 3];
    const account = new Kind(`owner ${i}`, new Money(5000));
    account.deposit(new Money(10_000 + i));
    accounts.push(account);
  }
  let refused = 0;
  for (let month = 1; month <= 36; month++) {
    for (let i = 0; i < accounts.length; i++) {
      const payment = new Money((i * 7919 + month * 104_729) % 9000);
      if (accounts[i].withdraw(payment)) accounts[(i * month + 1) % accounts.length].deposit(payment);
      else if (accounts[i] instanceof Checking) refused++;
      accounts[i].closeMonth();
    }
  }
  const total = accounts.reduce((sum, account) => sum + account.balance + account.entries, 0);
  return `${Account.opened} ${refused} ${total}`;
}
// expect: 600 4549 6245278
