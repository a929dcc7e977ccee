// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// The examples in assets/, as far as the re-entry tests use them, with no lock and with their bookkeeping after their
// calls. They exist to be drained, which shows that those tests can fail.

import {HookedToken, passOn, PlannedReceiver} from "./PlannedReceiver.sol";

contract UnguardedFlashPool {
    mapping(address => uint256) public deposits;

    function deposit() external payable {
        deposits[msg.sender] += msg.value;
    }

    function withdraw() external {
        passOn(msg.sender, deposits[msg.sender], "");
        deposits[msg.sender] = 0;
    }

    function reserves() external view returns (uint256) {
        return address(this).balance;
    }

    function flashLoan(uint256 amount) external {
        uint256 floor = address(this).balance + amount / 1000;
        passOn(msg.sender, amount, "");
        PlannedReceiver(payable(msg.sender)).onFlashLoan(amount, amount / 1000);
        require(address(this).balance >= floor, "not repaid");
    }

    receive() external payable {}
}

contract UnguardedEscrow {
    struct Deal {
        address buyer;
        address seller;
        uint256 price;
        uint256 deadline;
    }

    uint256 private count;
    mapping(uint256 => Deal) private funded;

    function open(address seller) external payable {
        funded[++count] = Deal(msg.sender, seller, msg.value, block.timestamp + 14 days);
    }

    function refund(uint256 id) external {
        Deal memory deal = funded[id];
        require(msg.sender == deal.seller || block.timestamp > deal.deadline, "too early");
        passOn(deal.buyer, deal.price, "");
        delete funded[id];
    }
}

contract UnguardedSwap {
    HookedToken private immutable token;
    uint256 private count;
    mapping(uint256 => address) private makers;
    mapping(uint256 => uint256) private amounts;

    constructor(HookedToken traded) {
        token = traded;
    }

    function offer(uint256 tokens, address, uint256) external {
        makers[++count] = msg.sender;
        amounts[count] = tokens;
        token.transferFrom(msg.sender, address(this), tokens);
    }

    function cancel(uint256 id) external {
        require(makers[id] == msg.sender, "not your offer");
        token.transfer(msg.sender, amounts[id]);
        delete makers[id];
    }
}

contract UnguardedGrants {
    address private immutable admin = msg.sender;
    uint256 private rate;
    uint256 private last;
    mapping(uint256 => address) private grantees;
    mapping(uint256 => uint256) private cents;

    function setRate(uint256 newRate) external {
        require(msg.sender == admin, "not the admin");
        rate = newRate;
    }

    function award(address grantee, uint256 amount) external {
        require(msg.sender == admin, "not the admin");
        grantees[++last] = grantee;
        cents[last] = amount;
    }

    function claim(uint256 id) external {
        new UnguardedHoldback{value: cents[id] * rate}(grantees[id]);
        delete cents[id];
    }

    receive() external payable {}
}

contract UnguardedHoldback {
    constructor(address to) payable {
        passOn(to, msg.value / 2, "");
    }
}
