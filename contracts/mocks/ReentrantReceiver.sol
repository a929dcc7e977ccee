// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// Forwards calls to a target. When it is paid, it calls the target again and records what happened.
contract ReentrantReceiver {
    address private immutable target;
    bytes private reentry;

    bool public reentered;
    bytes public refusal;

    constructor(address target_) {
        target = target_;
    }

    function reenterWith(bytes calldata data) external {
        reentry = data;
    }

    function forward(bytes calldata data) external payable {
        (bool ok, ) = target.call{value: msg.value}(data);
        require(ok, "the target reverted");
    }

    receive() external payable {
        bytes memory data = reentry;
        delete reentry;
        (reentered, refusal) = target.call(data);
    }
}
