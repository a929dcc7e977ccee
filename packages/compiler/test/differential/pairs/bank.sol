pragma solidity ^0.8.30;

error Short(uint256 have, uint256 need);
error NotOwner(address who);

enum Tier { Basic, Silver, Gold }
struct Account { Tier tier; bool frozen; int16 score; uint40 opened; uint128 funds; }

contract Bank {
    address public immutable owner = msg.sender;
    uint8 public constant FEE = 3;
    string public name;
    uint96 public fees;
    address public payer;
    mapping(address => Account) public accounts;
    mapping(address => mapping(address => uint256)) public allowance;
    event Moved(address indexed from, address indexed to, uint256 amount);
    event Rated(int16 indexed score, string indexed note, Account account);

    constructor(string memory firstName) { name = firstName; }

    function deposit() external payable {
        accounts[msg.sender].funds += uint128(msg.value);
        accounts[msg.sender].opened = uint40(block.timestamp);
        payer = msg.sender;
    }

    function debit(address from, uint256 amount) private {
        Account memory account = accounts[from];
        require(!account.frozen, "frozen");
        require(account.funds >= amount, Short(account.funds, amount));
        accounts[from].funds = uint128(account.funds - amount);
    }

    function withdraw(uint256 amount) external {
        debit(msg.sender, amount);
        uint256 fee = amount * FEE / 100;
        fees += uint96(fee);
        (bool ok, ) = msg.sender.call{value: amount - fee}("");
        require(ok);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        return true;
    }

    function transferFrom(address from, address to, uint128 amount) external {
        if (from != msg.sender && allowance[from][msg.sender] != type(uint256).max) {
            allowance[from][msg.sender] -= amount;
        }
        debit(from, amount);
        accounts[to].funds += amount;
        emit Moved(from, to, amount);
    }

    function rate(address who, int16 change, Tier tier, string memory note) external returns (Account memory, bool) {
        require(msg.sender == owner, NotOwner(msg.sender));
        accounts[who].score += change;
        accounts[who].tier = tier;
        accounts[who].frozen = accounts[who].score < -50;
        emit Rated(accounts[who].score, note, accounts[who]);
        return (accounts[who], tier == Tier.Gold);
    }

    function rename(string memory suffix, bool afresh) external {
        name = afresh ? suffix : string.concat(name, suffix);
    }

    receive() external payable { fees += uint96(msg.value); }
}
