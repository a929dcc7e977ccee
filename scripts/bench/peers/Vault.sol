// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

contract Vault {
    error TooLittle();
    error Reentrancy();

    mapping(address => uint256) private held;
    uint256 private transient busy;

    modifier idle() {
        require(busy == 0, Reentrancy());
        _;
    }

    function balances(address account) external view idle returns (uint256) {
        return held[account];
    }

    function deposit() external payable idle {
        held[msg.sender] += msg.value;
    }

    function withdraw(uint256 amount) external idle {
        uint256 available = held[msg.sender];
        require(available >= amount, TooLittle());
        held[msg.sender] = available - amount;
        busy = 1;
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid);
        busy = 0;
    }
}
