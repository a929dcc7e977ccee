// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {ERC20} from "solmate/src/tokens/ERC20.sol";

contract Token is ERC20("Token", "TKN", 18) {
    error NotOwner();

    address private immutable owner = msg.sender;

    function mint(address to, uint256 amount) external {
        require(msg.sender == owner, NotOwner());
        _mint(to, amount);
    }

    function burn(uint256 amount) external {
        _burn(msg.sender, amount);
    }
}
